// What may stand in a checkpoint's steps. Each step keeps the job's books as it copies or drops pieces.
import { Transform } from 'node:stream';
import type { _ } from '../../support';
import type { Job, Piece } from './job';

export type Pieces = _.Stream<Piece>;

export interface Tools {
  _: typeof _;
  job: Job;
  /** From 1 to 4. */
  n: number;
  /** Applies the step's own further steps. */
  inner: (pieces: Pieces) => Pieces;
  /** Makes a thing outside the steps. In further steps, which may be applied many times, it makes one each time. */
  outside: <T>(make: () => T) => T;
}

export interface JobStep {
  build: (pieces: Pieces, tools: Tools) => Pieces;
  /** How the manual lists it, if not as tracked. One that is not listed may be refused, but never restarts. */
  listed?: 'restarts' | 'not';
  /** It never waits and holds nothing. */
  isPrompt?: true;
  /** It rightly holds a value until more come. */
  waitsForMore?: true;
  /** In a troubled run it may end the job early, with no error. */
  stops?: true;
  /** Any error ends it, even one that no value caused. */
  isFragile?: true;
  isTopOnly?: true;
  /** Its further steps are applied to each piece by itself, or to a branch. */
  nests?: 'in inner sources' | 'in a branch';
}

/** An error of the job's own. */
export class BadRow extends Error {
  constructor(readonly piece?: Piece) {
    super('bad row');
  }
}

const risky =
  ({ job, n }: Tools) =>
  async (piece: Piece) => {
    await job.work(piece);
    if (job.isTroubled && piece.row % 5 === n) throw new BadRow(piece);
    return piece;
  };

const sieve =
  ({ job, n }: Tools) =>
  (piece: Piece) =>
    piece.row % 4 !== n - 1 || (job.finish(piece), false);

/** Unlike `Promise.all`, it leaves no work running when it rejects. */
const allOf = (work: Promise<Piece>[]) => Promise.allSettled(work).then(() => Promise.all(work));

/** A callback for `expand`. Each piece that comes in adds another, which adds a third. */
function adding({ job }: Tools, work: Job['work']) {
  const depths = new Map<Piece, number>();
  return async (piece: Piece, { add }: _.ExpandContext<Piece>) => {
    const depth = depths.get(await work(piece)) ?? 0;
    if (depth === 2) return piece;
    const added = job.copy(piece);
    depths.set(added, depth + 1);
    add(added);
    return piece;
  };
}

const pairs = (pieces: Pieces, { job }: Tools) =>
  pieces.map((piece): [Piece, Piece] => [piece, job.copy(piece)]);
const innerSources = (pieces: Pieces, tools: Tools) =>
  pairs(pieces, tools).map((pair) => tools.inner(tools._(pair)));
const failed = ({ value }: _.Failure) => value as Piece;

/** For an operator that drops values unseen. A piece counts as done inside it, so it must not come out after a save. */
const dropping = (operator: JobStep['build'], rest?: Partial<JobStep>): JobStep => ({
  build: (pieces, tools) => operator(pieces.tap(tools.job.finish), tools).tap(tools.job.reopen),
  ...rest,
});

const working: Record<string, JobStep> = {
  map: { build: (s, { job }) => s.map(job.touch), isPrompt: true },
  filter: { build: (s, tools) => s.filter(sieve(tools)), isPrompt: true },
  mapAsync: { build: (s, { job, n }) => s.mapAsync(job.work, { concurrency: n }) },
  'mapAsync, unordered': {
    build: (s, { job, n }) => s.mapAsync(job.work, { concurrency: n + 1, ordered: false }),
  },
  'tapAsync with keys and a limiter': {
    build(s, { _, job, n }) {
      const limiter = _.limiter({ concurrency: 3, rate: { count: 3, per: 4 } });
      return s.tapAsync(job.work, { limiter, key: ({ row }) => row % n, ordered: n === 4 });
    },
  },
  filterAsync: {
    build: (s, tools) =>
      s.filterAsync((piece) => tools.job.work(piece).then(sieve(tools)), { concurrency: tools.n }),
  },
  'mapAsync with retries': {
    build(s, { job, n }) {
      const tried = new Set<Piece>();
      const work = (piece: Piece) =>
        tried.size < tried.add(piece).size ? Promise.reject(new BadRow()) : job.work(piece);
      return s.mapAsync(work, { concurrency: n, retry: { delay: n * 3 } });
    },
  },
  'mapAsync that fails': {
    build: (s, tools) => s.mapAsync(risky(tools), { concurrency: 3, ordered: tools.n > 2 }),
  },
  'mapAsync with keys that time out': {
    build(s, { job, n }) {
      const tried = new Set<Piece>();
      // The first attempt does nothing, slowly.
      const work = (piece: Piece) =>
        tried.size < tried.add(piece).size ? job.scene.sleep(50 + n * 20).then(() => piece) : job.work(piece);
      const options = { concurrency: 3, keyConcurrency: 1 + (n % 2), timeout: 50, retry: {} };
      return s.mapAsync(work, { ...options, key: ({ row }) => row % 2 });
    },
  },
  mapBatches: {
    build: (s, { job, n }) =>
      s.mapBatches((pieces) => job.wait().then(() => pieces.map(job.touch)), {
        size: n + 1,
        within: n % 2 ? undefined : 8,
        concurrency: n,
        ordered: n < 4,
      }),
  },
  'mapBatches that halves, with deadLetter': {
    build: (s, tools) =>
      s
        .mapBatches((pieces) => allOf(pieces.map(risky(tools))), {
          size: 4,
          concurrency: tools.n,
          isolate: () => true,
        })
        .deadLetter((failure) => tools.job.work(failed(failure)).then(tools.job.finish)),
  },
  expand: {
    build: (s, tools) => s.expand(adding(tools, tools.job.work), { concurrency: tools.n }),
  },
  'expand with keys, that fails': {
    build: (s, tools) =>
      s.expand(adding(tools, risky(tools)), { concurrency: 3, key: ({ row }) => row % tools.n }),
  },
  deadLetter: {
    build: (s, tools) =>
      s
        .mapAsync(risky(tools), { concurrency: tools.n })
        .deadLetter((failure) => tools.job.work(failed(failure)).then(tools.job.finish)),
  },
  'deadLetter to a writable': {
    build: (s, tools) =>
      s.mapAsync(risky(tools)).deadLetter(tools.outside(() => tools.job.writable(tools.n, failed))),
  },
  tee: {
    build: (s, tools) =>
      pairs(s, tools)
        .tee(tools.outside(() => tools.job.writable(tools.n, ([, copy]: [Piece, Piece]) => copy)))
        .pluck(0),
  },
};

const holding: Record<string, JobStep> = {
  batch: { build: (s, { n }) => s.batch(n + 1).sequence() },
  batchBy: { build: (s, { n }) => s.batchBy(({ row }) => Math.floor(row / n)).sequence() },
  batchByWeight: { build: (s, { n }) => s.batchByWeight(n + 2, ({ row }) => row % 3).sequence() },
  batchWithTimeOrCount: { build: (s, { n }) => s.batchWithTimeOrCount(n * 4, 3).sequence() },
  buffer: { build: (s, { n }) => s.buffer(n, { order: n > 2 ? 'lifo' : 'fifo' }) },
  ratelimit: { build: (s, { n }) => s.ratelimit(n, 5) },
  timeout: { build: (s) => s.timeout(1e9) },
  peek: { build: (s, { n }) => s.peek(n, () => {}), waitsForMore: true },
  abortOn: { build: (s) => s.abortOn(new AbortController().signal) },
  onDestroy: { build: (s, { job }) => s.onDestroy(job.wait) },
  pipeline: { build: (s, { _, inner }) => s.through(_.pipeline(inner)), nests: 'in a branch' },
  drop: dropping((s, { n }) => s.drop(n), { isPrompt: true }),
  uniqOn: dropping((s) => s.uniqOn(({ row }) => row >> 1), { isPrompt: true }),
  debounce: dropping((s, { n }) => s.debounce(n)),
  'buffer that drops': dropping((s, { n }) => s.buffer(n, { overflow: 'dropOldest' })),
  switchMap: dropping((s, { job }) => s.switchMap((piece) => job.wait().then(() => piece))),
  window: dropping((s, { n }) => s.window(n + 1).map(([oldest]) => oldest as Piece), { waitsForMore: true }),
};

const branching: Record<string, JobStep> = {
  flatMap: { build: (s, tools) => innerSources(s, tools).flatMap((one) => one), nests: 'in inner sources' },
  merge: { build: (s, tools) => innerSources(s, tools).merge(), nests: 'in inner sources' },
  mergeWithLimit: {
    build: (s, tools) => innerSources(s, tools).mergeWithLimit(tools.n),
    nests: 'in inner sources',
  },
  parallel: { build: (s, tools) => innerSources(s, tools).parallel(tools.n), nests: 'in inner sources' },
  'parallel promises': { build: (s, { job, n }) => s.map(job.work).parallel(n) },
  'fork and merge': {
    build(s, tools) {
      const both = pairs(s, tools);
      const [one, other] = [both.fork().pluck(0), both.fork().pluck(1)];
      return tools._([tools.inner(one), other]).merge();
    },
    nests: 'in a branch',
  },
  'partition and merge': {
    build(s, { _, n, inner }) {
      const [some, others] = s.partition(({ row }) => row % (n + 1) === 0);
      return _([some, inner(others)]).merge();
    },
    nests: 'in a branch',
  },
  'demux and merge': {
    build: (s, { n, inner }) =>
      s
        .demux(({ row }) => row % n, { idle: n > 2 ? 6 : Infinity })
        .map(([, pieces]) => inner(pieces))
        .merge(),
    nests: 'in a branch',
  },
  'diverge and merge': { build: (s, { inner }) => s.diverge(2).map(inner).merge(), nests: 'in a branch' },
  'merge with a stream that stays open': {
    build(s, { _ }) {
      const heartbeat = _<Piece>();
      return _([s.onDestroy(() => heartbeat.end()), heartbeat]).merge();
    },
    isTopOnly: true,
  },
  checkpoint: {
    build: (s, { job, n, inner }) => s.checkpoint(inner, job.wait, { every: n, interval: 6 }),
    nests: 'in a branch',
    listed: 'not',
  },
};

const restarting: Record<string, JobStep> = {
  collect: { build: (s) => s.collect().sequence() },
  sortWithin: { build: (s, { n }) => s.sortWithin(n + 1, (a, b) => b.row - a.row) },
  windowByTime: {
    build: (s, { n }) =>
      s.windowByTime({ time: 'row', size: n, lateness: 1000 }).flatMap(({ values }) => values),
  },
  concat: { build: (s) => s.concat([]) },
  zip: { build: (s, { _ }) => s.zip(_.range(0, Infinity)).pluck(0) },
  consume: {
    build: (s, { _, job }) =>
      s.consume<Piece>((error: Error | null, piece, push, next) => {
        if (error) return (push(error), next());
        if (_.isNil(piece)) push(null, piece);
        else void job.work(piece).then(() => (push(null, piece), next()));
      }),
  },
  'a Node duplex': {
    build(s, { job }) {
      const transform = (piece: Piece, _encoding: string, done: (error: null, piece: Piece) => void) =>
        void job.work(piece).then(() => done(null, piece));
      return s.through<Piece>(new Transform({ objectMode: true, transform }));
    },
  },
  'a fork with a consumer': {
    build(s, tools) {
      const both = pairs(s, tools);
      const [main, side] = [both.fork(), both.fork().errors(() => {})];
      side.forEach(([, copy]) => tools.job.work(copy).then(tools.job.finish)).catch(() => {});
      return main.pluck(0);
    },
    isTopOnly: true,
  },
};

const others: Record<string, JobStep> = {
  takeUntil: { build: (s) => s.takeUntil(new AbortController().signal), listed: 'not' },
  otherwise: { build: (s) => s.otherwise([]), listed: 'not' },
  'an async generator': {
    build(s, { _, job }) {
      async function* generate() {
        for await (const piece of s) yield await job.work(piece);
      }
      return _(generate());
    },
    // It is a consumer of its own.
    listed: 'restarts',
    isFragile: true,
  },
  'joinSorted with a stream from outside': {
    build: (s, { _, outside }) =>
      s
        .joinSorted(
          outside(() => _([0])),
          { key: () => 0 },
        )
        .pluck(0),
    listed: 'not',
    isTopOnly: true,
  },
  takeWhile: {
    // The row that it stops at counts as filtered out.
    build: (s, { job, n }) =>
      s.takeWhile((piece) => !job.isTroubled || piece.row !== n * 2 || (job.finish(piece), false)),
    stops: true,
    isTopOnly: true,
  },
  stopOnError: {
    build: (s, tools) =>
      s.mapAsync(risky(tools), { concurrency: 3 }).stopOnError((error: unknown) => {
        if (error instanceof BadRow && error.piece) tools.job.finish(error.piece);
      }),
    stops: true,
    isTopOnly: true,
  },
};

export const jobSteps: Record<string, JobStep> = {
  ...working,
  ...holding,
  ...branching,
  ...Object.fromEntries(
    Object.entries(restarting).map(([name, step]) => [name, { ...step, listed: 'restarts' }]),
  ),
  ...others,
};
