import test from 'ava';
import { _, range } from '../support';
import { bottleneckOf, type CountedTime, stageOf, useCountedTime } from './support';

type Numbers = _.Stream<number>;
/** Adds a step that costs so many milliseconds for each value. */
type Step = (source: Numbers, cost: number) => Numbers;

const COUNT = 60;

function partsOn({ sleep, spin }: CountedTime) {
  const sources: Record<string, (cost: number) => Numbers> = {
    iterator: (cost) =>
      _(
        (function* () {
          for (const n of range(COUNT)) yield (spin(cost), n);
        })(),
      ),
    asyncIterator: (cost) =>
      _(
        (async function* () {
          for (const n of range(COUNT)) yield (await sleep(cost), n);
        })(),
      ),
  };
  const later = (cost: number) => (n: number) => sleep(cost).then(() => n);
  const steps: Record<string, Step> = {
    map: (s, cost) => s.map((n) => (spin(cost), n)),
    filter: (s, cost) => s.filter(() => (spin(cost), true)),
    serial: (s, cost) => s.mapAsync(later(cost)),
    concurrent: (s, cost) => s.mapAsync(later(cost * 4), { concurrency: 4 }),
    unordered: (s, cost) => s.tapAsync(later(cost * 3), { concurrency: 3, ordered: false }),
    limiter: (s, cost) =>
      s.mapAsync((n) => n, { concurrency: 2, limiter: _.limiter({ rate: { count: 1, per: cost } }) }),
    inner: (s, cost) => s.map((n) => _(sleep(cost).then(() => n))).sequence(),
    buffered: (s, cost) => s.buffer(4).mapAsync(later(cost)),
  };
  const consumers: Record<string, (source: Numbers, cost: number) => Promise<unknown>> = {
    each: (s, cost) => s.each(() => spin(cost)).done(),
    forEach: (s, cost) => s.forEach(later(cost)),
    'for await': async (s, cost) => {
      for await (const _value of s) await sleep(cost);
    },
  };
  return { sources, steps, consumers };
}

test.serial(
  'the bottleneck is the slow part that was planted, in at least 190 of 200 random pipelines',
  async (t) => {
    const time = useCountedTime(t);
    const { consumers, sources, steps } = partsOn(time);
    const misses: string[] = [];
    for (const seed of range(200)) {
      let state = seed * 7919 + 1;
      const below = (limit: number) => (state = (state * 48_271) % 2_147_483_647) % limit;
      const pick = <T>(table: Record<string, T>) =>
        Object.entries(table)[below(Object.keys(table).length)] as [string, T];
      const place = ['source', 'step', 'step', 'fork', 'consumer'][seed % 5];
      const costOf = (isSlow: boolean) => (isSlow ? 8 + below(8) : 1 + below(2));
      const plan: string[] = [];
      const extend = (start: Numbers, hasSlow: boolean) => {
        const length = 1 + below(3);
        const slowAt = hasSlow ? below(length) : -1;
        return range(length).reduce((stream, index) => {
          const [name, step] = pick(steps);
          plan.push(index === slowAt ? name.toUpperCase() : name);
          return step(stream, costOf(index === slowAt)).named(index === slowAt ? 'slow' : name);
        }, start);
      };
      const source = pick(sources)[1](costOf(place === 'source')).named(
        place === 'source' ? 'slow' : 'source',
      );
      const shared = extend(source.monitor('random'), place === 'step');
      const forks = place === 'fork' || below(3) === 0 ? [shared.fork(), shared.fork()] : [shared];
      const slowFork = place === 'fork' ? below(2) : -1;
      const [main, other] = forks.map((fork, index) => extend(fork, index === slowFork));
      const [consumer, consume] = pick(consumers);
      await time.finish(Promise.all([consume(main as Numbers, costOf(place === 'consumer')), other?.done()]));
      const found = bottleneckOf(source);
      if (found !== (place === 'consumer' ? consumer : 'slow'))
        misses.push(`seed ${seed}: ${found} for the ${place} of ${plan.join(' ')} ${consumer}`);
    }
    // A limiter's period passes while the other steps work, so a planted one need not be the longest wait.
    t.log(misses);
    t.true(misses.length <= 10);
  },
);

test.serial('busy is the share of the time for which a stage was waited for', async (t) => {
  const { finish, sleep, spin } = useCountedTime(t);
  const job = _(range(10))
    .monitor('job')
    .tap(() => spin(3))
    .tapAsync(() => sleep(7));
  await finish(sleep(500));
  await finish(job.done());
  await finish(sleep(500));
  job.destroy();
  t.is(job.stats().elapsed, 100);
  t.deepEqual(
    job.stats().stages.map(({ busy }) => busy),
    [0, 0.3, 0.7, 0],
  );
});

test.serial('a stream that its reader leaves is over from then on', async (t) => {
  const { finish, sleep } = useCountedTime(t);
  const job = _(range(10)).monitor('job');
  const read = async () => {
    for await (const n of job) if ((await sleep(5), n === 3)) break;
  };
  await finish(read().then(() => sleep(500)));
  job.destroy();
  t.is(job.stats().elapsed, 20);
  t.is(stageOf(job, 'for await').busy, 1);
});

test.serial('a slow callback is found among quick values, which are only sampled', async (t) => {
  const { finish, spin } = useCountedTime(t);
  let readings = 0;
  const now = performance.now.bind(performance);
  performance.now = () => (readings++, now());
  const job = _.range(0, 200_000)
    .monitor('job')
    .tap(() => spin(0.0001))
    .tap(() => spin(0.0004))
    .named('slow');
  await finish(job.done());
  t.true(Math.abs(stageOf(job, 'slow').busy - 0.8) < 0.05);
  t.true(readings < 20_000, `${readings} readings`);
});

test.serial('a rare slow step between quick ones is found', async (t) => {
  const { finish, spin } = useCountedTime(t);
  const job = _.range(0, 100_000)
    .monitor('job')
    .tap(() => spin(0.001))
    .batch(1000)
    .tap(() => spin(3))
    .named('slow');
  await finish(job.done());
  t.true(Math.abs(stageOf(job, 'slow').busy - 0.75) < 0.05);
});

test.serial(
  'the waits between bursts go to the source, and not to the steps that were last seen at work',
  async (t) => {
    const { clock, spin } = useCountedTime(t);
    const queue = _<number>().named('queue').monitor('job');
    const done = queue.tap(() => spin(0.001)).done();
    for (const _burst of range(10)) {
      for (const n of range(1000)) queue.write(n);
      clock.tick(100);
    }
    queue.end();
    await done;
    t.true(stageOf(queue, 'queue').busy > 0.98);
    t.true(stageOf(queue, 'tap').busy < 0.02);
  },
);

test.serial("takeUntil's signal is not waited for", async (t) => {
  const { finish, sleep } = useCountedTime(t);
  const job = _(range(5))
    .tapAsync(() => sleep(5))
    .takeUntil(_().named('signal'))
    .monitor('job');
  await finish(job.done());
  t.is(stageOf(job, 'signal').busy, 0);
  t.is(bottleneckOf(job), 'tapAsync');
});

test.serial('the lanes of demux count for the stage that reads them', async (t) => {
  const { finish, sleep } = useCountedTime(t);
  const job = _(range(90))
    .monitor('job')
    .demux((n) => n % 3)
    .map(([, lane]) => lane.tapAsync(() => sleep(5)))
    .merge();
  await finish(job.done());
  t.is(bottleneckOf(job), 'merge');
  t.is(job.stats().stages.length, 5);
});

test.serial('an inner stream counts for its reader, also where that is nested in another', async (t) => {
  const { finish, sleep, spin } = useCountedTime(t);
  for (const open of [() => _(sleep(5)), () => _([5]).map(spin)]) {
    const job = _(range(9)).flatMap<unknown>(open).append(1).append(2).monitor('job');
    await finish(job.done());
    t.deepEqual(
      job
        .stats()
        .stages.filter(({ busy }) => busy > 0)
        .map(({ name }) => name),
      ['flatMap'],
    );
  }
});

test.serial('latency is that of an attempt, without its wait for a limiter', async (t) => {
  const { finish, sleep } = useCountedTime(t);
  const limiter = _.limiter({ rate: { count: 1, per: 1000 } });
  const job = _(range(100))
    .tapAsync((n) => sleep(n < 98 ? 10 : n), { limiter })
    .monitor('job');
  await finish(job.done());
  const { p50, p99, max } = stageOf(job, 'tapAsync').latency ?? { p50: 0, p99: 0, max: 0 };
  t.true(Math.abs(p50 - 10) < 0.3 && Math.abs(p99 - 98) < 3, `${p50} and ${p99}`);
  t.is(max, 99);
});
