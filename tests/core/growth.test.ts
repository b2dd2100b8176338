// Counts the engine's work at N and at 10 N, as the number of blocks of its code that have run.
import { Session } from 'node:inspector/promises';
import test from 'ava';
import { fairness } from '../../source/support/fairness';
import { _, range, turn } from '../support';

const same = async <T>(value: T) => value;
const ignore = () => {};
const chain = (count: number, step: (stream: _.Stream<number>) => _.Stream<number>, first = _([1, 2])) =>
  range(count).reduce((stream) => step(stream), first);

/** Opens so many sources at once, and then has each give one value. */
async function trickle(count: number, read: (sources: _.Stream<_.Stream<number>>) => _.Stream<unknown>) {
  const inputs = range(count).map(() => _<number>());
  const job = read(_(inputs)).done();
  await turn();
  for (const input of inputs) await same(input.end(1));
  await job;
}

const JOBS: Record<string, (count: number) => Promise<unknown>> = {
  'open sources in merge': (count) => trickle(count, (sources) => sources.merge()),
  'open sources in parallel': (count) => trickle(count, (sources) => sources.parallel(count)),
  'open sources before a flatMap to concat': (count) =>
    trickle(count, (sources) => sources.merge().flatMap((n) => _([n]).mapAsync(same).concat([2]))),
  'open sources before inner streams that finish early': (count) =>
    trickle(count, (sources) => sources.merge().flatMap(() => _.range(0, 9).onDestroy(ignore).take(1))),
  'open sources in a checkpoint': (count) =>
    _.range(0, count)
      .checkpoint((rows) => rows.map(turn).merge(), ignore)
      .done(),
  'open sources in a checkpoint that saves often': (count) =>
    _.range(0, count)
      .checkpoint((rows) => rows.map(turn).merge(), ignore, { every: 10 })
      .done(),
  'open sources with a clean-up, which are cancelled': async (count) => {
    const merged = _(range(count).map(() => _().onDestroy(async () => {}))).merge();
    const job = merged.done();
    merged.destroy();
    await job;
  },
  'open sources that each go through a pipeline': (count) =>
    trickle(count, (sources) => sources.map((source) => source.through(_.pipeline(_.map(String)))).merge()),
  'async clean-ups along a chain': (count) =>
    chain(count, (stream) => stream.map(Number).onDestroy(async () => {})).done(),
  'synchronous clean-ups along a chain': (count) =>
    chain(count, (stream) => stream.map(Number).onDestroy(ignore)).done(),
  'clean-ups along a chain that finishes early': (count) =>
    chain(count, (stream) => stream.map(Number).onDestroy(async () => {}))
      .take(1)
      .done(),
  'async steps along a chain': (count) => chain(count, (stream) => stream.mapAsync(same)).done(),
  'deadLetter along a chain': (count) => chain(count, (stream) => stream.deadLetter(ignore)).done(),
  'pipelines along a chain': (count) =>
    chain(count, (stream) => stream.through(_.pipeline(_.map(Number)))).done(),
  'forks that all end': async (count) => {
    const input = _<number>();
    const jobs = range(count).map(() =>
      input
        .fork()
        .mapAsync(same)
        .onDestroy(async () => {})
        .done(),
    );
    input.end(1);
    await Promise.all(jobs);
  },
  'forks that all finish early': async (count) => {
    const input = _<number>();
    const jobs = range(count).map(() => input.fork().take(1).done());
    input.write(1);
    await Promise.all(jobs);
    await turn();
  },
  'subscribers that come, get a value and go': async (count) => {
    const input = _<number>();
    const shared = input.broadcast();
    const jobs = range(count).map(() => shared.fork().take(1).done());
    input.write(1);
    await Promise.all(jobs);
    await turn();
  },
  'forks that are merged': (count) => {
    const source = _([1, 2]);
    return _(range(count).map(() => source.fork()))
      .merge()
      .done();
  },
  'forks that are aborted': async (count) => {
    const stop = new AbortController();
    const input = _().abortOn(stop.signal);
    const jobs = range(count).map(() => input.fork().mapAsync(same).done().catch(ignore));
    stop.abort();
    await Promise.all(jobs);
  },
  'keys of demux': (count) =>
    _.range(0, count)
      .demux((n) => n)
      .map(([, values]) => values)
      .merge()
      .done(),
  'sessions of one key': (count) =>
    _.range(0, count)
      .windowByTime({ time: (n) => n * 10, gap: 1, lateness: Infinity })
      .done(),
  'values that are added to expand': (count) =>
    _([0])
      .expand((n, { add }) => same(n === 0 && range(count).forEach(add)), { concurrency: 4, unique: Number })
      .done(),
  'streams that wait for one limiter': (count) => {
    const limiter = _.limiter({ concurrency: 2 });
    return Promise.all(range(count).map(() => _([1, 2]).forEach(same, { limiter })));
  },
};

async function workOf(session: Session, job: () => Promise<unknown>) {
  await session.post('Profiler.takePreciseCoverage');
  await job();
  const { result } = await session.post('Profiler.takePreciseCoverage');
  const functions = result
    .filter(({ url }) => url.includes('/source/'))
    .flatMap((script) => script.functions);
  return functions.flatMap(({ ranges }) => ranges).reduce((sum, { count }) => sum + count, 0);
}

// Whether a turn is due depends on the real clock, and V8 counts more blocks in code that has taken both ways.
fairness.patience = Infinity;

// Taking the counts resets them, so this file's process adds nothing to c8's report.
const session = new Session();
session.connect();

test.before(async () => {
  await session.post('Profiler.enable');
  await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
});

for (const [title, job] of Object.entries(JOBS)) {
  test.serial(`the work is linear in ${title}`, async (t) => {
    const [small, large] = [await workOf(session, () => job(150)), await workOf(session, () => job(1500))];
    t.true(small > 0 && large < 16 * small, `${small} blocks ran, and then ${large}`);
  });
}

/** So many calls wait at once, with priorities in no order. Every third is withdrawn from the middle of the line. */
async function waitInLine(count: number) {
  const limiter = _.limiter({ concurrency: 2 });
  limiter.pause(1e9);
  const stops = range(count).map((n) => (n % 3 === 0 ? new AbortController() : undefined));
  const calls = stops.map((stop, n) =>
    limiter.run(() => n, { priority: (n * 7919) % 1009, signal: stop?.signal }).catch(ignore),
  );
  for (const stop of stops) stop?.abort();
  limiter.resume();
  await Promise.all(calls);
}

test.serial('the work is at most n log n in calls that wait with mixed priorities', async (t) => {
  const [small, large] = [
    await workOf(session, () => waitInLine(1000)),
    await workOf(session, () => waitInLine(10_000)),
  ];
  const growth = (10 * Math.log(10_000)) / Math.log(1000);
  t.true(small > 0 && large < growth * small, `${small} blocks ran, and then ${large}`);
});
