// Aborts a chain at a random moment. No async callback may start after that, those under way must have their
// signals fired, and the consumer must hear of it without waiting for them.
import type { _ } from '../../support';
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import type { Numbers } from '../world';
import { callingLinks, linkOf, links, type Tools } from './links';
import { namesOf, subjectOf } from './trial';

const consumers = {
  done: (s, _work, options) => s.done(options),
  forEach: (s, work, options) => s.forEach(work, options),
  'forEach, several at once': (s, work, options) => s.forEach(work, { concurrency: 3, ...options }),
} satisfies Record<string, (s: Numbers, work: Tools['work'], options: _.SignalOptions) => Promise<unknown>>;

function draw(dice: Dice) {
  const link = () => ({
    name: dice.oneOf(Object.keys(dice.oneIn(3) ? callingLinks : links)),
    n: dice.between(1, 4),
  });
  return {
    way: dice.oneOf(['abortOn', 'abortOn', "the consumer's signal"]),
    before: dice.listOf(0, 2, link),
    /** The links after `abortOn`. */
    after: dice.listOf(0, 3, link),
    consumer: dice.oneOf(namesOf(consumers)),
    isWritten: dice.oneIn(3) || undefined,
    waits: dice.listOf(1, 4, () => dice.oneOf([3, -1, 0, 1, 7])),
    /** The signal fires as this call starts or ends, or while it waits. */
    call: dice.between(0, 12),
    moment: dice.oneOf(['meanwhile', 'at its start', 'at its end']),
  };
}

const VALUES = Array.from({ length: 24 }, (_unused, index) => index);

async function run(plan: ReturnType<typeof draw>, scene: Scene): Promise<void> {
  const { clock, library } = scene;
  const { _, formats } = library;
  const [controller, reason] = [new AbortController(), new Error('aborted')];
  const { signal } = controller;
  const running = new Set<_.TaskContext>();
  /** A save or a dead letter has no signal, and the consumer waits for it. */
  let sideCallsEnd = 0;
  let [calls, abortedAt] = [0, Infinity];
  let outcome: { time: number; error?: unknown } | undefined;

  function abort() {
    if (outcome !== undefined) return;
    scene.note('the signal fires');
    abortedAt = clock.now;
    controller.abort(reason);
  }

  async function work(value: number, context?: _.TaskContext) {
    const call = calls++;
    const takes = plan.waits[call % plan.waits.length] as number;
    scene.note(`call ${call} starts, for ${value}`);
    scene.expect(!signal.aborted, 'a callback started after an abort', `call ${call}`);
    if (context) running.add(context);
    else sideCallsEnd = Math.max(sideCallsEnd, clock.now + takes);
    const moment = call === plan.call ? plan.moment : undefined;
    if (moment === 'at its start') abort();
    if (moment === 'meanwhile') clock.schedule(abort);
    await scene.sleep(takes);
    if (moment === 'at its end') abort();
    if (context) running.delete(context);
    return value;
  }

  clock.onIdle = () => {
    if (!signal.aborted) return;
    const areTold = [...running].every((context) => context.signal.aborted);
    scene.expect(areTold, 'a call was not told of an abort', `by ${clock.now} ms`);
    const isHeard = outcome !== undefined || clock.now < sideCallsEnd;
    scene.expect(isHeard, 'an abort was slow to reach the consumer', `it came at ${abortedAt} ms`);
  };

  function source(): Numbers {
    if (!plan.isWritten) return _(VALUES);
    const stream = _<number>();
    for (const value of VALUES) clock.schedule(() => stream.writable && stream.write(value), value >> 2);
    clock.schedule(() => stream.writable && stream.end(), VALUES.length);
    return stream;
  }

  await scene.settle(() => {
    const limiter = _.limiter({ concurrency: 2 });
    const extend = (start: Numbers, chain: typeof plan.after) =>
      chain.reduce((stream, link) => linkOf(link)(stream, { _, formats, n: link.n, work, limiter }), start);
    const head = extend(source(), plan.before);
    const chain = extend(plan.way === 'abortOn' ? head.abortOn(signal) : head, plan.after);
    consumers[plan.consumer](chain, work, plan.way === 'abortOn' ? {} : { signal }).then(
      () => (outcome = { time: clock.now }),
      (error: unknown) => (outcome = { time: clock.now, error }),
    );
  });
  scene.expect(outcome !== undefined, 'a consumer never finished', '');
  const detail = `the consumer got ${String(outcome?.error)}`;
  scene.expect(
    outcome?.error === (signal.aborted ? reason : undefined),
    'an abort had the wrong outcome',
    detail,
  );
}

export const aborts = subjectOf({ name: 'aborts', draw, run });
