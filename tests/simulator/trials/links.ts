// The links of the chains in which aborts, async context and fairness are tried. Each hands its values on.
import { Writable } from 'node:stream';
import type { _ } from '../../support';
import type { Library } from '../library';
import type { Numbers } from '../world';

export interface Tools {
  _: Library['_'];
  formats: Library['formats'];
  /** From 1 to 4. */
  n: number;
  /** An async callback, which gives its value back. */
  work: (value: number, context?: _.TaskContext) => Promise<number>;
  limiter: _.Limiter;
}

export type Link = (stream: Numbers, tools: Tools) => Numbers;

const lineOf = (value: number) => `${value}\n`;

function raise(): never {
  throw new Error('bad value');
}

/** A task whose first attempt at each value fails. */
function secondTime(work: Tools['work']): Tools['work'] {
  const tried = new Set<number | undefined>();
  return (value, context) =>
    work(value, context).then(() => (tried.size < tried.add(context?.index).size ? raise() : value));
}

/** One call for a whole batch, which passes its values on. */
const forBatches = (work: Tools['work']) => (values: number[], context: _.TaskContext) =>
  work(values[0] as number, context).then(() => values);

interface Visit {
  value: number;
  isAdded: boolean;
}

/** Each value adds a second call, whose result is the one that goes on. */
function expanding(stream: Numbers, work: Tools['work'], options: _.ExpandOptions<Visit>): Numbers {
  return stream
    .map((value): Visit => ({ value, isAdded: false }))
    .expand((visit, context) => {
      if (!visit.isAdded) context.add({ ...visit, isAdded: true });
      return work(visit.value, context).then(() => visit);
    }, options)
    .filter(({ isAdded }) => isAdded)
    .pluck('value');
}

/** These never wait. The text comes in chunks of several values, so that the parsers have some in hand. */
export const synchronousLinks = {
  map: (s) => s.map(Number),
  scan: (s) => s.scan(0, (_memo, value) => value).drop(1),
  batch: (s, { n }) => s.batch(n).sequence(),
  flatMap: (s, { _ }) => s.flatMap((value) => _([value])),
  fork: (s) => s.fork(),
  buffer: (s, { n }) => s.buffer(n * 3),
  sortWithin: (s, { n }) => s.sortWithin(n, (a, b) => a - b),
  window: (s) => s.window(1).sequence(),
  timeout: (s) => s.timeout(1e6),
  pipeline: (s, { _ }) => s.through(_.pipeline((source: Numbers) => source.map(Number))),
  lines: (s, { n }) =>
    s
      .batch(n * 2)
      .map((values) => values.map(lineOf).join(''))
      .lines()
      .map(Number),
  parseCsv: (s, { formats, n }) =>
    s
      .batch(n * 2)
      .map((values) => values.map(lineOf).join(''))
      .through(formats.parseCsv({ delimiter: ',', columns: ['value'] }))
      .map(({ value }) => Number(value)),
  parseJsonLines: (s, { formats, n }) =>
    s
      .batch(n * 2)
      .map((values) => values.map(lineOf).join(''))
      .through(formats.parseJsonLines<number>()),
} satisfies Record<string, Link>;

/** These wait, but call nothing. */
export const waitingLinks = {
  ratelimit: (s, { n }) => s.ratelimit(n, 3),
  batchWithTimeOrCount: (s, { n }) => s.batchWithTimeOrCount(n, 3).sequence(),
  broadcast: (s, { n }) => s.broadcast({ buffer: n }).fork(),
  tee: (s) => s.tee(new Writable({ objectMode: true, write: (_value, _encoding, done) => done() })),
} satisfies Record<string, Link>;

/** These call an async function, and emit what comes of it. */
export const callingLinks = {
  mapAsync: (s, { work }) => s.mapAsync(work),
  'mapAsync, several at once': (s, { work, n }) => s.mapAsync(work, { concurrency: n + 1, ordered: n > 2 }),
  'mapAsync with a limiter': (s, { work, limiter }) => s.mapAsync(work, { limiter }),
  'mapAsync with retries': (s, { work, n, limiter }) =>
    s.mapAsync(secondTime(work), {
      concurrency: n,
      retry: { delay: n - 1 },
      limiter: n > 2 ? limiter : undefined,
    }),
  'tapAsync with keys': (s, { work, n }) =>
    s.tapAsync(work, { concurrency: 3, key: (value) => value % n, ordered: false }),
  filterAsync: (s, { work, n }) =>
    s.filterAsync((value, context) => work(value, context).then(() => true), { concurrency: n }),
  'mapAsync with several calls for each key': (s, { work, n, limiter }) =>
    s.mapAsync(work, { limiter, priority: n, key: (value) => value % 2, keyConcurrency: 2, readAhead: 6 }),
  'mapAsync that reads ahead': (s, { work, n }) => s.mapAsync(work, { concurrency: 2, readAhead: n + 2 }),
  'limiter.run': (s, { work, n, limiter }) =>
    s.mapAsync(
      (value, { index, signal }) =>
        limiter.run((context) => work(value, { index, signal: context.signal }), { signal, priority: n }),
      { concurrency: 3 },
    ),
  mapBatches: (s, { work, n }) =>
    s.mapBatches(forBatches(work), { size: n + 1, within: n > 2 ? 2 : undefined, concurrency: 1 + (n % 2) }),
  'mapBatches with retries': (s, { work, n, limiter }) =>
    s.mapBatches(forBatches(secondTime(work)), { size: n, within: 3, retry: { delay: n - 1 }, limiter }),
  'mapBatches that halves': (s, { work, n }) =>
    s.mapBatches(
      (values, context) =>
        forBatches(work)(values, context).then(() => (values.length > 1 ? raise() : values)),
      {
        size: n + 1,
        isolate: () => true,
      },
    ),
  expand: (s, { work, n }) => expanding(s, work, { concurrency: n }),
  'expand with keys and retries': (s, { work, n, limiter }) =>
    expanding(s, secondTime(work), { limiter, key: ({ value }) => value % n, retry: { delay: n - 1 } }),
  'flatMap to streams of calls': (s, { _, work }) => s.flatMap((value) => _([value]).mapAsync(work)),
  'parallel streams of calls': (s, { _, work, n }) => s.map((value) => _([value]).mapAsync(work)).parallel(n),
  'merged streams of calls': (s, { _, work, n }) =>
    s.map((value) => _([value]).mapAsync(work)).mergeWithLimit(n),
  'a pipeline of calls': (s, { _, work }) =>
    s.through(_.pipeline((source: Numbers) => source.mapAsync(work))),
} satisfies Record<string, Link>;

/** These call an async function on the side. */
export const sideLinks = {
  checkpoint: (s, { work, n }) =>
    s.checkpoint(
      (rows) => rows.mapAsync(work),
      (value) => work(value),
      { every: n, interval: 3 },
    ),
  deadLetter: (s, { work }) =>
    s.tap((value) => value % 3 === 1 && raise()).deadLetter<number>(({ value }) => work(value)),
} satisfies Record<string, Link>;

export const links: Record<string, Link> = {
  ...synchronousLinks,
  ...waitingLinks,
  ...callingLinks,
  ...sideLinks,
};

export interface LinkPlan {
  name: string;
  n: number;
}

export const linkOf = ({ name }: LinkPlan) => links[name] as Link;
