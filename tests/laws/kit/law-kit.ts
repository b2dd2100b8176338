import { inspect, isDeepStrictEqual } from 'node:util';
import { Stream } from '../../../source/stream/stream';
import { type _, installClock } from '../../support';
import { falseDeclarations } from './natures';
import { type Pace, ProbeSink, ProbeSource } from './probe';

/** An operator in use, and what is special about it. */
export interface Subject<In = number> {
  build(source: _.Stream<In>): _.Stream<unknown>;
  /** 1 to 6 unless given. */
  input?: In[];
  /** The values that it must give; a test of them where they depend on timing. */
  output: unknown[] | ((values: unknown[]) => boolean);
  /** What becomes of an error that comes first: by default it passes and the values follow. */
  onError?: 'handles it' | 'handles it and stops' | 'passes it and stops';
  /** It starts its source without being asked. */
  isEager?: boolean;
  /** Its job is to read on while its reader is paused. */
  readsAhead?: boolean;
  /** It waits on real input and output, so it gets real timers. */
  isReal?: boolean;
}

export type Subjects = Record<string, Subject<never> | Subject<never>[]>;

/** Infers the input's type, then forgets it. */
export function subject<In = number>(given: Subject<In>): Subject<never> {
  return given as unknown as Subject<never>;
}

const PACES: Pace[] = ['sync', 'async', 'burst'];
const READERS = [
  'fast',
  'slow',
  're-entrant',
  'meddling',
  'cancelling',
  'finishing early',
  'absent',
] as const;
type Reader = (typeof READERS)[number];

/** Where an error is put among the source's values. */
type Fault = 'first' | 'second' | undefined;

const injected = new Error('injected');

/** Runs a subject against every kind of source and reader, and lists the laws that it broke. */
export async function brokenLaws(given: Subject<never>): Promise<string[]> {
  const broken: string[] = [];
  for (const pace of PACES) {
    for (const reader of READERS) {
      for (const fault of faultsFor(given, pace, reader)) {
        const found = await runScenario(given, pace, reader, fault);
        const scenario = `${pace} source${fault ? ` with an error ${fault}` : ''}, ${reader} reader`;
        broken.push(...found.map((law) => `${law} (${scenario})`));
      }
    }
  }
  return given.isReal ? broken : [...broken, ...(await falseDeclarations(given))];
}

function faultsFor({ onError }: Subject<never>, pace: Pace, reader: Reader): Fault[] {
  if (reader !== 'fast' && reader !== 'slow') return [undefined];
  // A later error is due only if it was asked for, which a burst does not show.
  return onError === undefined && pace !== 'burst' ? [undefined, 'first', 'second'] : [undefined, 'first'];
}

async function runScenario(given: Subject<unknown>, pace: Pace, reader: Reader, fault: Fault) {
  const clock = given.isReal ? undefined : installClock();
  try {
    const input = given.input ?? [1, 2, 3, 4, 5, 6];
    const position = fault === 'first' ? 0 : 1;
    const source = new ProbeSource(fault ? input.toSpliced(position, 0, injected) : input, pace);
    const upstream = new Stream(source);
    const built = given.build(upstream);
    const stream = reader === 'finishing early' ? built.take(1) : built;
    const broken = new Set<string>();
    const sink = new ProbeSink(() => {
      react(reader, sink, [upstream, stream], () => {
        const { reads } = source;
        return () =>
          source.reads > reads &&
          pace !== 'burst' &&
          !given.readsAhead &&
          broken.add('it read on while its reader was paused');
      });
    });
    stream._outlet().attach(sink);
    if (!given.isEager) {
      await (clock?.runAllAsync() ?? sleep(2));
      if (source.reads > 0) broken.add('it read before demand');
    }
    if (reader === 'absent') stream.destroy();
    sink.resume();
    await (clock?.runAllAsync() ?? until(() => sink.ends > 0 && source.disposals > 0));
    if (sink.ends !== 1) broken.add(`it ended ${sink.ends} times`);
    if (source.disposals !== 1) broken.add(`its source was released ${source.disposals} times`);
    const hasError = fault === 'first' || (fault === 'second' && source.reads > position);
    return [...broken, ...new Set(sink.breaches), ...judgeItems(given, sink, reader, hasError)];
  } catch (error) {
    return [`it threw ${inspect(error)}`];
  } finally {
    clock?.uninstall();
  }
}

/** What each kind of reader does from inside its callback. */
function react(reader: Reader, sink: ProbeSink, streams: Stream<unknown>[], watchReads: () => () => unknown) {
  if (reader === 'slow') {
    sink.pause();
    const checkReads = watchReads();
    setTimeout(() => {
      checkReads();
      sink.resume();
    }, 5);
  } else if (reader === 're-entrant') {
    sink.pause();
    sink.resume();
  } else if (reader === 'meddling') {
    for (const stream of streams) (stream._outlet().available ? stream : stream.pause().resume()).observe();
  } else if (reader === 'cancelling') {
    streams.at(-1)?.destroy();
  }
}

function judgeItems(
  { output, onError }: Subject<unknown>,
  { values, errors }: ProbeSink,
  reader: Reader,
  hasError: boolean,
) {
  const broken: string[] = [];
  const expectedErrors = hasError && !onError?.startsWith('handles') ? [injected] : [];
  if (!isDeepStrictEqual(errors, expectedErrors)) broken.push(`its errors were ${inspect(errors)}`);
  const isStopped = reader === 'absent' || (hasError && onError?.endsWith('stops'));
  const count = isStopped ? 0 : reader === 'cancelling' || reader === 'finishing early' ? 1 : Infinity;
  const isRight =
    typeof output === 'function'
      ? count === Infinity
        ? output(values)
        : values.length <= count
      : isDeepStrictEqual(values, output.slice(0, count));
  if (!isRight) broken.push(`its values were ${inspect(values, { compact: true })}`);
  return broken;
}

function sleep(milliseconds: number) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

async function until(isDone: () => boolean) {
  for (let waits = 0; waits < 10_000 && !isDone(); waits++) await sleep(2);
  await sleep(2);
}
