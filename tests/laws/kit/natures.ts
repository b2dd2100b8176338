// Checks what the stages of an operator declare against what the operator does.
import { inspect, isDeepStrictEqual } from 'node:util';
import type { Channel } from '../../../source/core/channel';
import { feedsOf, outputsOf } from '../../../source/core/graph';
import type { Nature } from '../../../source/core/nature';
import { Blank } from '../../../source/core/stage';
import { Stream } from '../../../source/stream/stream';
import { installClock } from '../../support';
import type { Subject } from './law-kit';
import { ProbeSink } from './probe';

type Clock = ReturnType<typeof installClock>;

const injected = new Error('injected');

/** The subject between a source that is fed by hand and a reader that takes everything. */
class Bench {
  readonly source = new Blank<unknown>('probe').output;
  readonly sink = new ProbeSink(() => {});

  constructor(given: Subject<unknown>) {
    given
      .build(new Stream({ output: this.source }))
      ._outlet()
      .attach(this.sink);
  }

  /** All that the source's items go on to. */
  get channels(): Channel[] {
    const found = new Set([this.source]);
    for (const { sink } of found)
      if (sink !== undefined) for (const output of outputsOf(sink)) found.add(output);
    return [...found].slice(1);
  }

  get natures(): Nature[] {
    return this.channels.map(({ producer }) => producer.nature);
  }

  /** True if the subject has no other source of items than the bench's. */
  get isAlone() {
    const own = new Set([this.source, ...this.channels]);
    const isOwn = (channel: Channel) => feedsOf(channel).every((feed) => own.has(feed));
    return (
      own.has(this.sink.input as Channel) &&
      this.channels.every((channel) => isOwn(channel) && channel.producer.nature.fedBy === 'input')
    );
  }

  async start(clock: Clock) {
    this.sink.resume();
    await clock.tickAsync(0);
  }

  /** Waits just until each stage says that what it holds has gone. Says whether they all did. */
  async drain(clock: Clock, savesState: boolean) {
    for (const channel of [this.source, ...this.channels]) {
      const { holds } = channel.producer.nature;
      const wait =
        typeof holds === 'function' ? holds({ isOverdue: true, savesState, isFed: () => true }) : undefined;
      const isClear = () =>
        channel.finished || (wait?.next().done !== false && channel.heldItems.length === 0);
      for (let patience = 300; !isClear(); patience--) {
        if (patience === 0) return false;
        await clock.tickAsync(1);
      }
    }
    return !this.sink.input?.finished && this.sink.ends === 0;
  }

  /** What comes out from now on, once these values and the end have gone in. */
  async rest(clock: Clock, values: unknown[]) {
    const before = this.sink.values.length;
    for (const value of values) this.source.send(value);
    this.source.finish();
    await clock.runAllAsync();
    return this.sink.values.slice(before);
  }
}

/** Lists the declarations that the subject's stages do not live up to. */
export async function falseDeclarations(given: Subject<unknown>): Promise<string[]> {
  const input = given.input ?? [1, 2, 3, 4, 5, 6];
  const found: (string | undefined)[] = [];
  for (const check of [checkErrors, checkHolding, checkMemory]) {
    for (let cut = 1; cut < input.length; cut++) {
      const clock = installClock();
      try {
        const bench = new Bench(given);
        const { isAlone } = bench;
        await bench.start(clock);
        for (const value of input.slice(0, cut)) bench.source.send(value);
        if (isAlone && bench.isAlone && bench.sink.ends === 0)
          found.push(await check(bench, clock, given, input.slice(cut)));
        await bench.rest(clock, []);
      } catch (error) {
        found.push(`it threw ${inspect(error)}`);
      } finally {
        clock.uninstall();
      }
    }
  }
  return found.filter((law) => law !== undefined);
}

async function checkErrors({ natures, sink, source }: Bench, clock: Clock) {
  const isAtOnce = source.ready && natures.every(({ errors }) => errors === 'passes');
  source.fail(injected);
  if (isAtOnce && !sink.errors.includes(injected)) return 'it says that errors pass at once, and one did not';
  source.finish();
  await clock.runAllAsync();
  const isExcused = natures.some(({ errors }) => errors === 'handles') || source.heldItems.length > 0;
  return isExcused || sink.errors.includes(injected)
    ? undefined
    : 'it says that it handles no errors, and one was lost';
}

async function checkHolding(bench: Bench, clock: Clock) {
  if (bench.natures.some(({ holds }) => holds === 'hidden' || holds === 'state')) return undefined;
  if (!(await bench.drain(clock, false))) return undefined;
  const before = bench.sink.values.length;
  await clock.tickAsync(1000);
  // What a stage with a memory adds at the end, such as a closing bracket, is no value that it held.
  const hasEnding = bench.natures.some(({ remembers }) => typeof remembers === 'object');
  if (!hasEnding) await bench.rest(clock, []);
  const late = bench.sink.values.slice(before);
  return late.length === 0 ? undefined : `it gave ${inspect(late)} after it had said that it held nothing`;
}

/** A second run that is given the saved memories must go on just as the first does. */
async function checkMemory(bench: Bench, clock: Clock, given: Subject<unknown>, rest: unknown[]) {
  if (bench.natures.some(({ holds, remembers }) => holds === 'hidden' || remembers === 'hidden'))
    return undefined;
  if (!(await bench.drain(clock, true))) return undefined;
  const memoriesOf = ({ natures }: Bench) =>
    natures.flatMap(({ remembers }) => (typeof remembers === 'object' ? [remembers] : []));
  const saved = structuredClone(memoriesOf(bench).map((memory) => memory.save()));
  // So that a rate or a throttle has forgotten the first values.
  await clock.tickAsync(1000);
  if (bench.sink.ends > 0) return undefined;
  const expected = await bench.rest(clock, rest);
  const resumed = new Bench(given);
  memoriesOf(resumed).forEach((memory, index) => memory.restore(saved[index] as never));
  const { values } = resumed.sink;
  await resumed.start(clock);
  await resumed.rest(clock, rest);
  return isDeepStrictEqual(values, expected)
    ? undefined
    : `after a restore it gave ${inspect(values)}, and not ${inspect(expected)}`;
}
