// Runs a few streams of async calls beside one another, some under one limiter. No call may start before its
// limits allow, and none may wait once they do.
import type { _ } from '../../support';
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import { CallLedger, type StreamPlan, TIMEOUT } from './call-ledger';
import { LimiterLedger } from './limiter-ledger';
import { namesOf, subjectOf } from './trial';

type Work = (index: number, context?: Pick<_.TaskContext, 'signal'>) => Promise<number>;
type Indexes = _.Stream<number>;

interface Caller {
  build: (source: Indexes, work: Work, options: _.AsyncOptions<number>, strath: typeof _) => Indexes;
  /** Which options it has: `a place in line` is a weight and a priority. */
  takes: 'all' | 'all but keys' | 'task options' | 'a place in line' | 'concurrency';
  isOrdered?: boolean;
  /** It gives no result for each call, and its calls all succeed in the end. */
  isSilent?: boolean;
}

const nothingOf = (strath: typeof _, end: Promise<unknown>) => strath(end).flatMap((): number[] => []);
const lazily = (work: Work, strath: typeof _) => (index: number) => strath.defer(() => work(index));

const callers = {
  mapAsync: { build: (source, work, options) => source.mapAsync(work, options), takes: 'all' },
  tapAsync: { build: (source, work, options) => source.tapAsync(work, options), takes: 'all' },
  filterAsync: {
    build: (source, work, options) =>
      source.filterAsync((...given) => work(...given).then(() => true), options),
    takes: 'all',
  },
  forEach: {
    build: (source, work, { ordered: _ordered, ...options }, strath) =>
      nothingOf(strath, source.forEach(work, options)),
    takes: 'all',
    isOrdered: false,
    isSilent: true,
  },
  expand: {
    build: (source, work, { ordered: _ordered, ...options }) => source.expand(work, options),
    takes: 'all',
    isOrdered: false,
  },
  mapBatches: {
    build: (source, work, { concurrency, ordered, retry, timeout, limiter, weight, priority }) =>
      source
        .mapBatches(([index], context) => work(index as number, context).then(() => {}), {
          ...{ size: 1, concurrency, ordered, retry, timeout, limiter, weight, priority },
        })
        // A time-out names the batch.
        .errors<number>((error, push) =>
          push(Object.assign(error, { value: Number(Reflect.get(error, 'value')) })),
        ),
    takes: 'all but keys',
  },
  'limiter.run': {
    build(source, work, { limiter, weight, priority }) {
      const run = (index: number) =>
        (limiter as _.Limiter)
          .run((context) => work(index, context), {
            priority,
            weight: typeof weight === 'function' ? weight(index) : weight,
          })
          .catch((error: unknown) => {
            throw Object.assign(error as Error, { value: index });
          });
      return source.mapAsync(run, { concurrency: Infinity, ordered: false });
    },
    takes: 'a place in line',
    isOrdered: false,
  },
  reduceAsync: {
    build: (source, work, { limiter, retry, timeout }) =>
      source
        .reduceAsync(0, (_memo, index, context) => work(index, context), { limiter, retry, timeout })
        .drop(1),
    takes: 'task options',
    isSilent: true,
  },
  parallel: {
    build: (source, work, { concurrency = 1 }, strath) =>
      source.map(lazily(work, strath)).parallel(concurrency),
    takes: 'concurrency',
    isOrdered: true,
  },
  mergeWithLimit: {
    build: (source, work, { concurrency = 1 }, strath) =>
      source.map(lazily(work, strath)).mergeWithLimit(concurrency),
    takes: 'concurrency',
    isOrdered: false,
  },
} satisfies Record<string, Caller>;

function drawStream(dice: Dice): StreamPlan & { operator: keyof typeof callers } {
  const operator = dice.oneOf(namesOf(callers));
  const { takes, isOrdered, isSilent = false }: Caller = callers[operator];
  const hasTasks = takes !== 'concurrency' && takes !== 'a place in line';
  const isLimited = takes === 'a place in line' || (hasTasks && !dice.oneIn(3));
  const hasPlace = isLimited && takes !== 'task options';
  const keys = takes === 'all' ? dice.maybe(2, () => dice.between(1, 4)) : undefined;
  const retry = hasTasks ? dice.maybe(3, () => ({ attempts: 3, delay: dice.between(0, 3) })) : undefined;
  const timeout = hasTasks ? dice.maybe(3, () => TIMEOUT) : undefined;
  const mostFailures = isSilent ? (retry?.attempts ?? 1) - 1 : 3;
  // Only a stream that can show a failure gets a value that may be too heavy.
  const weights = hasPlace && dice.oneIn(3) && (isSilent ? [1, 0, 0.5] : [1, 0, 0.5, 2, 3]);
  const fixed: Partial<Record<Caller['takes'], number>> = { 'task options': 1, 'a place in line': Infinity };
  return {
    operator,
    concurrency: fixed[takes] ?? dice.oneOf([1, 2, 3, 5, ...(hasTasks ? [undefined, undefined] : [])]),
    ordered: isOrdered ?? !dice.oneIn(2),
    keyConcurrency: keys && dice.maybe(3, () => dice.between(2, 3)),
    readAhead: takes === 'all' ? dice.maybe(3, () => dice.between(1, 8)) : undefined,
    retry,
    timeout,
    grace: keys && timeout && dice.maybe(2, () => dice.oneOf([0, 2, Infinity])),
    isLimited,
    priority: hasPlace ? dice.maybe(2, () => dice.between(-1, 2)) : undefined,
    startsAt: dice.oneOf([0, 0, 2, 9]),
    rest: isSilent ? 0 : dice.oneOf([0, 0, 0, 4]),
    calls: dice.listOf(0, 10, () => ({
      key: keys && dice.between(1, keys),
      weight: weights ? dice.oneOf(weights) : undefined,
      takes: dice.oneOf([1, -1, 0, 2, 3, 5, 7, 11]),
      failures: dice.maybe(timeout ? 2 : 5, () => dice.between(0, mostFailures)),
    })),
  };
}

function draw(dice: Dice) {
  return {
    limiter: {
      concurrency: dice.oneOf([Infinity, 1, 2, 3]),
      rate: dice.listOf(0, 2, () => ({ count: dice.between(1, 4), per: dice.between(1, 12) })),
    },
    changes: dice.listOf(0, 3, () => ({
      at: dice.between(1, 20),
      kind: dice.oneOf(['pause', 'concurrency', 'resume']),
      n: dice.between(1, 4),
    })),
    streams: dice.listOf(1, 3, () => drawStream(dice)),
  };
}

type Plan = ReturnType<typeof draw>;

function start(plan: Plan['streams'][number], ledger: CallLedger, limiter: _.Limiter, scene: Scene): void {
  const { _ } = scene.library;
  const { operator, isLimited, calls, rest, startsAt: _startsAt, ...settings } = plan;
  const each = (name: 'key' | 'weight') =>
    calls[0]?.[name] === undefined ? undefined : (index: number) => calls[index]?.[name] as number;
  const options = {
    ...settings,
    key: each('key'),
    weight: each('weight'),
    limiter: isLimited ? limiter : undefined,
  };
  const source = _([...calls.keys()]).tap((index) => ledger.read(index));
  const results = callers[operator].build(source, (...given) => ledger.attempt(...given), options, _);
  const pull = () => {
    ledger.ask();
    results.pull((error: (Error & { value?: number }) | null, value) => {
      if (_.isNil(value)) return void (ledger.hasEnded = true);
      ledger.receive(error ? Number(error.value) : value, Boolean(error));
      if (rest === 0) pull();
      else scene.clock.schedule(pull, rest);
    });
  };
  pull();
}

async function run(plan: Plan, scene: Scene): Promise<void> {
  const { clock, library } = scene;
  const { concurrency, rate } = plan.limiter;
  const limiter = library._.limiter({ concurrency, rate: rate.length > 1 ? rate : rate[0] });
  const shared = new LimiterLedger(concurrency, rate, scene);
  for (const { at, kind, n } of plan.changes) {
    clock.schedule(() => {
      for (const one of [shared, limiter]) {
        if (kind === 'pause') one.pause(n * n);
        else if (kind === 'resume') one.resume();
        else one.concurrency = n;
      }
    }, at);
  }
  const ledgers = plan.streams.map((stream, index) => {
    const { isSilent = false }: Caller = callers[stream.operator];
    const ledger = new CallLedger(`${stream.operator} ${index}`, stream, isSilent, shared, scene);
    clock.schedule(() => start(stream, ledger, limiter, scene), stream.startsAt);
    return ledger;
  });
  clock.onIdle = (until) => {
    for (const ledger of ledgers) ledger.markAsked();
    // Nothing changes before `until` but the time, so a call that may start a millisecond earlier is late.
    for (const ledger of ledgers) ledger.checkNoneIsDue(until - 1);
    shared.checkCounts(limiter);
  };
  await scene.settle(() => {});
  for (const ledger of ledgers) ledger.checkResults();
}

export const limits = subjectOf({ name: 'limits', draw, run });
