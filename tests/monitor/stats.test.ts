import test from 'ava';
import { _, boom, itemsOf, never, range, record, streamOf, turn } from '../support';
import { withCompiler } from '../support/compiler';
import { countsOf, stageOf, useCountedTime } from './support';

const isEven = (n: number) => n % 2 === 0;
const numbers = (count: number) => _(range(count)).monitor('job');

/** Each key is the counts that its stream must have at the end. */
const jobs: Record<string, () => _.Stream<unknown>> = {
  'array 1, array 200, flatMap 400, array 2, concat 402, concat 403, array 3, concat 406, done 406': () =>
    _([0])
      .concat(
        _(range(200))
          .flatMap((n) => _([n]).concat([n]))
          .concat(_([1, 2])),
      )
      .concat(_([1, 2, 3]))
      .monitor('job'),
  'array 5000, filter 2500, map 2500, done 2500': () => numbers(5000).filter(isEven).map(String),
  'array 7, take 7, done 7': () => numbers(5000).take(7),
  'array 900, mapAsync 900, batch 9, done 9': () =>
    numbers(900)
      .mapAsync((n) => Promise.resolve(n))
      .batch(100),
  'array 900, flatMap 1800, done 1800': () => numbers(900).flatMap((n) => _([n, n])),
  'array 50, flatMap 100, array 1, concat 101, done 101': () =>
    numbers(50)
      .flatMap((n) => _([n, n]))
      .concat(_([1])),
  'array 300, array 300, array 2, zip 300, done 300': () =>
    _(range(300))
      .zip(_(range(300)))
      .monitor('job'),
  'array 40, array 40, array 2, zip 40, done 40': () => numbers(40).zip(_(range(40))),
  'array 9, fork 9, fork 9, filter 5, array 2, merge 14, done 14': () => {
    const source = _(range(9));
    return _([source.fork(), source.fork().filter(isEven)])
      .merge()
      .monitor('job');
  },
  'array 300, map 300, parallel 600, done 600': () =>
    numbers(300)
      .map((n) => _([n, n]))
      .parallel(4),
  'array 300, map 300, done 300': () =>
    numbers(300)
      .on('end', () => {})
      .map(String),
};

for (const [counts, make] of Object.entries(jobs)) {
  test.serial(`counts are exact, compiled or not: ${counts}`, async (t) => {
    for (const settings of [{ compile: undefined }, {}, { interval: 40 }]) {
      await withCompiler(settings, async () => {
        const job = make();
        await job.done();
        t.deepEqual(countsOf(job).split(', ').sort(), counts.split(', ').sort());
      });
    }
  });
}

test.serial('counts are exact in mid-run too', async (t) => {
  await withCompiler({}, async () => {
    const seen: number[] = [];
    const job: _.Stream<number> = numbers(9000).tap(
      (n) => n % 3001 === 0 && seen.push(stageOf(job, 'array').values),
    );
    await job.done();
    t.deepEqual(seen, [1, 3002, 6003]);
  });
});

test.serial('errors are counted apart from values', async (t) => {
  const job = streamOf<number>(1, boom, 2).monitor('job').map(String);
  await itemsOf(job);
  t.is(countsOf(job), 'writable 2+1, map 2+1, errors 3, toArray 3');
});

test.serial('each counts what it has received', (t) => {
  const job = numbers(3);
  job.each(() => {});
  t.is(countsOf(job), 'array 3, each 3');
});

test.serial('a consumer that pulls is one stage', (t) => {
  const job = numbers(9);
  for (const _each of range(5)) job.pull(() => {});
  t.is(countsOf(job), 'array 5, pull 5');
});

test.serial('the stages are those of explain, and keep their ids after the end', (t) => {
  const shapeOf = (stages: { id: number; name: string; inputs: number[] }[]) =>
    stages.map(({ id, name, inputs }) => ({ id, name, inputs }));
  const source = _<number>();
  const job = source.map(String).zip(_([1, 2]));
  job.toArray(() => {});
  const before = shapeOf(job.explain({ format: 'json' }).stages);
  t.deepEqual(shapeOf(job.monitor('job').stats().stages), before);
  source.write(1);
  source.end();
  t.deepEqual(shapeOf(job.stats().stages), before);
  t.like(job.explain({ format: 'json' }), job.stats());
  t.deepEqual(JSON.parse(JSON.stringify(job.stats())), job.stats());
});

test.serial(
  'a fork that comes later is measured, and those that are over leave nothing behind',
  async (t) => {
    const source = _<number>().monitor('job');
    void source.fork().done();
    source.write(0);
    for (const n of range(50)) {
      const first = source.fork().named('client').take(1).toArray();
      source.write(n);
      await first;
      await turn();
    }
    t.is(countsOf(source), 'writable 51, fork 51, done 51, client 50, take 50, toArray 50');
  },
);

test.serial('a monitor keeps no more for ten times the values and inner streams', async (t) => {
  const sizeAfter = async (count: number) => {
    const job = numbers(count)
      .flatMap((n) => _([n]).map(String))
      .mapAsync(() => 0, { concurrency: 2 });
    await job.done();
    const reached = new Set<unknown>([job._channel.meter]);
    for (const value of reached) {
      const parts =
        value instanceof Set || value instanceof Map ? [...value.values()] : Object.values(value as object);
      for (const part of parts) if (typeof part === 'object' && part !== null) reached.add(part);
    }
    return reached.size;
  };
  t.true((await sizeAfter(5000)) <= (await sizeAfter(500)) + 10);
});

test.serial('calls under way and retries are counted', async (t) => {
  const { finish } = useCountedTime(t);
  const stuck = numbers(9).mapAsync(never, { concurrency: 3 });
  record(stuck);
  t.is(stageOf(stuck, 'mapAsync').running, 3);
  t.false('running' in stageOf(stuck, 'array'));
  stuck.destroy();
  t.is(stageOf(stuck, 'mapAsync').running, 0);
  const flaky = numbers(2).mapAsync(never, { timeout: 5, retry: { attempts: 3, delay: 1 } });
  await finish(itemsOf(flaky));
  t.like(stageOf(flaky, 'mapAsync'), { values: 0, errors: 2, running: 0, retries: 4, latency: { max: 5 } });
});

test.serial('explain shows the figures, and marks the bottleneck', async (t) => {
  const { finish, sleep } = useCountedTime(t);
  const job = numbers(4)
    .tapAsync(() => sleep(20))
    .named('save');
  await finish(job.done());
  t.deepEqual(job.explain().split('\n').slice(0, 3), [
    '#0 array              ended  busy 0%, values 4',
    '#1 ↳ tapAsync "save"  ended  busy 100%, values 4, p50 20 ms, p99 20 ms  ← bottleneck',
    '#2 ↳ done             ended  busy 0%, values 4',
  ]);
  t.regex(
    job.explain({ format: 'mermaid' }),
    /s1\[".*<br>busy 100%<br>values 4<br>.*<br>bottleneck"\][^]*style s1 /,
  );
});

test.serial('a stream that was forked shows as ended', async (t) => {
  const source = numbers(2);
  await Promise.all([source.fork(), source.fork()].map((fork) => fork.done()));
  t.deepEqual(
    new Set(source.explain({ format: 'json' }).stages.map(({ state }) => state)),
    new Set(['ended']),
  );
});

test.serial('monitor returns its stream, a second call renames, and misuse is refused', (t) => {
  const stream = _([1]);
  t.throws(() => stream.stats(), { code: 'STRATH_NOT_MONITORED' });
  t.throws(() => stream.monitor(1 as never), { message: 'monitor: name must be a string, got 1' });
  t.is(stream.monitor('first'), stream);
  t.like(stream.map(String).monitor('second').stats(), { name: 'second', elapsed: 0, bottleneck: undefined });
  t.is(countsOf(stream), 'array 0, map 0');
});
