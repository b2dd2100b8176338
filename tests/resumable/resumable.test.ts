import { AsyncLocalStorage } from 'node:async_hooks';
import { existsSync } from 'node:fs';
import { Writable } from 'node:stream';
import test from 'ava';
import { formatCsv, formatJsonArray, formatJsonObject } from '../../source/formats';
import { resumable } from '../../source/node';
import { _, boom, never, range, resource, streamOf, turn } from '../support';
import { edge, gate, until } from '../support/edges';
import { memoryStore, place, stepByStep } from './support';

type Numbers = _.Stream<number>;
const same = <T>(stream: _.Stream<T>) => stream;
const NUMBERS = [3, 1, 1, 4, 3, 5, 9, 2, 6];

const STEPS: Record<string, (numbers: Numbers) => _.Stream<unknown>> = {
  reduce: (numbers) => numbers.reduce('', (text, number) => text + String(number)),
  reduce1: (numbers) => numbers.reduce1((a, b) => a * 2 + b),
  collect: (numbers) => numbers.collect(),
  last: (numbers) => numbers.filter((number) => number < 6).last(),
  count: (numbers) => numbers.count(),
  mean: (numbers) => numbers.mean(),
  min: (numbers) => numbers.min(),
  every: (numbers) => numbers.every((number) => number < 9),
  join: (numbers) => numbers.join('-'),
  sort: (numbers) => numbers.sort(),
  slice: (numbers) => numbers.slice(2, 6),
  'take, then an aggregate': (numbers) => numbers.take(4).sum(),
  'otherwise, with no value': (numbers) => numbers.filter(() => false).otherwise([0]),
  'an aggregate of an aggregate': (numbers) => numbers.reduceBy(String, Number, Math.max).collect(),
  'batchBy a text, with a Date in each value': (numbers) =>
    numbers.map((number) => ({ odd: String(number % 2), at: new Date(number) })).batchBy('odd'),
  formatCsv: (numbers) => numbers.map((number) => ({ number })).through(formatCsv({ bom: true })),
  formatJsonArray: (numbers) => numbers.through(formatJsonArray()),
  formatJsonObject: (numbers) => numbers.withIndex().through(formatJsonObject()),
  'take in one branch, whose ending is written once': (numbers) =>
    _([numbers.fork().take(2).through(formatJsonArray()), numbers.fork().sum().map(String)]).merge(),
  'takeWhile in one branch, and a tail': (numbers) => {
    const start = numbers.fork().takeWhile((number) => number !== 4);
    return _([start.append(0), numbers.fork().sum()]).merge();
  },
  'forks of merged forks': (numbers) => {
    const both = _([numbers.fork().uniq(), numbers.fork().drop(7)]).merge();
    return _([both.fork().sum(), both.fork().count()]).merge();
  },
  'calls and dead letters in lanes': (numbers) =>
    numbers
      .demux((number) => number % 2)
      .map(([, lane]) =>
        lane
          .mapBatches((batch) => batch)
          .tapAsync(() => turn())
          .deadLetter(() => {}),
      )
      .merge()
      .sum(),
  'state in an inner stream': (numbers) => numbers.flatMap((number) => _.range(0, number).scan1(Math.max)),
};

for (const [title, steps] of Object.entries(STEPS)) {
  test(`a stop after each item changes nothing: ${title}`, async (t) => {
    t.deepEqual(await stepByStep(() => NUMBERS, steps), await steps(_(NUMBERS)).toArray());
  });
}

test('it does nothing until it is read, and a finished job does nothing more', async (t) => {
  const calls: string[] = [];
  const store = memoryStore();
  const job = () =>
    resumable({
      store: { load: () => (calls.push('load'), store.load()), save: store.save.bind(store) },
      source: () => (calls.push('source'), [1, 2]),
      steps: (numbers) => (calls.push('steps'), numbers),
    });
  const first = job();
  await turn();
  t.deepEqual(calls, []);
  t.deepEqual(await first.toArray(), [1, 2]);
  t.deepEqual(await job().toArray(), []);
  t.deepEqual(calls, ['load', 'steps', 'source', 'load']);
  t.is(store.texts.length, 1);
});

test('at a save, all before it is done and confirmed, and nothing after it has begun', async (t) => {
  const [begun, done, moments] = [[] as number[], [] as number[], [] as number[][]];
  const copy = new Writable({
    objectMode: true,
    write: (batch: number[], _encoding, next) => void turn().then(() => (done.push(...batch), next())),
  });
  const save = async () => {
    const before = [begun.length, done.length];
    await turn().then(turn);
    moments.push([...before, begun.length]);
  };
  await resumable({
    store: { load: () => undefined, save },
    every: 7,
    interval: Infinity,
    source: () => range(20),
    steps: (numbers) =>
      numbers
        .tap((number) => begun.push(number))
        .tapAsync(turn, { concurrency: 3 })
        .batch(5)
        .tee(copy),
  }).done();
  t.deepEqual(
    moments,
    [7, 14, 20].map((count) => [count, count, count]),
  );
});

test('a save does not wait for the operators after the job', async (t) => {
  const store = memoryStore();
  const batches = resumable({ store, every: 2, source: () => range(5), steps: same }).batch(10);
  t.deepEqual(await batches.map(() => store.texts.length).toArray(), [3]);
});

test('errors of the source are skipped too, and the counts of deadLetter go on', async (t) => {
  const failures: unknown[] = [];
  const store = memoryStore(2);
  const job = () =>
    resumable({
      store,
      every: 2,
      source: () => _(range(10)).assert((number) => number % 2 === 0),
      steps: (numbers) => numbers.deadLetter(({ value }) => failures.push(value), { max: 3 }),
    }).done();
  await t.throwsAsync(job(), { is: boom });
  store.savesLeft = Infinity;
  await t.throwsAsync(job(), { code: 'STRATH_TOO_MANY_FAILURES' });
  t.deepEqual(failures, [1, 3, 5, 5]);
});

test('after gets the last value as the source gave it, and no save comes straight after an error', async (t) => {
  const lasts: unknown[] = [];
  const store = memoryStore(1);
  const row = (id: number) => ({ id, at: new Date(id), tags: ['new'] });
  const job = () =>
    resumable({
      store,
      every: 2,
      source: () => streamOf(row(1), boom, boom, row(2), row(3)),
      after: (last) => (lasts.push(last), [row(last.id + 1)]),
      steps: (rows) =>
        rows
          .errors(() => {})
          .tap(({ at, tags }) => (at.setTime(0), tags.pop()))
          .pluck('id')
          .collect(),
    }).toArray();
  await t.throwsAsync(job(), { is: boom });
  store.savesLeft = Infinity;
  t.deepEqual(await job(), [[1, 2, 3]]);
  t.deepEqual(lasts, [row(2)]);
});

test('a stop straight after an error keeps the save before it, if the job has after', async (t) => {
  const [store, stopper] = [memoryStore(), new AbortController()];
  await resumable({
    store,
    stop: stopper.signal,
    source: () => streamOf(1, boom, 2),
    after: () => [],
    steps: (numbers) => numbers.errors(() => stopper.abort()),
  }).done();
  t.deepEqual(store.texts, []);
});

edge('interval and stop work while the source is idle, and stop releases it', async (t) => {
  const [store, stopper, idle] = [memoryStore(), new AbortController(), _<number>()];
  const seen: number[] = [];
  const steps = (numbers: Numbers) =>
    numbers
      .batch(10)
      .sequence()
      .tap((number) => seen.push(number))
      .sum();
  const results = resumable({
    store,
    interval: 20,
    stop: stopper.signal,
    source: () => idle,
    steps,
  }).toArray();
  idle.write(1);
  t.true(await until(() => store.texts.length === 1));
  t.deepEqual(seen, [1]);
  idle.write(2);
  await turn();
  stopper.abort();
  t.deepEqual(await results, []);
  t.true(idle.ended);
  t.deepEqual(await resumable({ store, source: () => [1, 2, 4], steps }).toArray(), [7]);
  t.deepEqual(seen, [1, 2, 4]);
});

test('a stop that has fired already reads nothing', async (t) => {
  const store = memoryStore();
  const options = { store, stop: AbortSignal.abort(), source: () => t.fail(), steps: same };
  t.deepEqual(await resumable(options).toArray(), []);
  t.deepEqual(store.texts, []);
});

edge('a source that never waits is saved by the clock, and saves take a tenth of the time', async (t) => {
  const now = performance.now.bind(performance);
  let time = 0;
  performance.now = () => time;
  t.teardown(() => void (performance.now = now));
  const starts: number[] = [];
  await resumable({
    store: { load: () => undefined, save: () => (starts.push(time), (time += 500)) },
    source: () => range(220),
    steps: (numbers) => numbers.tap(() => (time += 100)),
  }).done();
  t.deepEqual(starts, [1100, 11_200, 21_300, 23_500]);
});

test('an error out of the steps ends the job with no further save, and frees all', async (t) => {
  const { at } = place();
  const { stream, state } = resource();
  const failing = (numbers: Numbers) => numbers.assert((number) => number !== 3);
  const options = { store: at('state'), every: 2 };
  await t.throwsAsync(resumable({ ...options, source: () => stream, steps: failing }).done(), {
    code: 'STRATH_ASSERTION',
  });
  t.true(state.isReleased);
  t.deepEqual(await resumable({ ...options, source: () => range(5), steps: same }).toArray(), [2, 3, 4]);
});

test('a fatal error of the source ends the job, even if the steps handle errors', async (t) => {
  const store = memoryStore();
  function* source() {
    yield 1;
    throw boom;
  }
  const job = resumable({ store, source, steps: (numbers) => numbers.errors(() => {}).sum() });
  await t.throwsAsync(job.done(), { is: boom });
  t.deepEqual(store.texts, []);
});

test('a take in the steps finishes the job, and one after it aborts it', async (t) => {
  const { at } = place();
  const { stream, state } = resource();
  const inside = { store: at('inside'), source: () => stream, steps: (numbers: Numbers) => numbers.take(2) };
  t.deepEqual(await resumable(inside).toArray(), [0, 1]);
  t.true(state.isReleased);
  t.deepEqual(await resumable(inside).toArray(), []);

  const outside = { store: at('outside'), every: 2, source: () => range(6), steps: same };
  t.deepEqual(await resumable(outside).take(4).toArray(), [0, 1, 2, 3]);
  t.true(await until(() => !existsSync(at('outside.lock'))));
  t.deepEqual(await resumable(outside).toArray(), [2, 3, 4, 5]);
});

test('an abort waits for the save under way, so that no later run can overlap it', async (t) => {
  const [aborter, saving, saved] = [new AbortController(), gate(), gate()];
  const events: string[] = [];
  const save = async () => (saving.open(), await saved.promise, events.push('saved'));
  const job = resumable({ store: { load: () => null, save }, every: 1, source: () => range(3), steps: same });
  const over = job.done({ signal: aborter.signal }).catch(() => events.push('rejected'));
  await saving.promise;
  aborter.abort(boom);
  await turn().then(turn).then(saved.open);
  await over;
  t.deepEqual(events, ['saved', 'rejected']);
});

for (const where of ['in the source', 'after the job']) {
  test(`abortOn ${where} cancels the calls, and the job is not finished`, async (t) => {
    const [store, aborter, signals] = [memoryStore(), new AbortController(), gate<AbortSignal>()];
    const abortable = (stream: Numbers, place: string) =>
      place === where ? stream.abortOn(aborter.signal) : stream;
    const job = resumable({
      store,
      source: () => abortable(_(range(3)), 'in the source'),
      steps: (numbers) =>
        numbers.tapAsync((_number, { signal }) => (signals.open(signal), never())).errors(() => {}),
    });
    const done = abortable(job, 'after the job').done();
    const signal = await signals.promise;
    aborter.abort(boom);
    await t.throwsAsync(done, { is: boom });
    t.true(signal.aborted);
    t.deepEqual(store.texts, []);
  });
}

test('job.state is kept by name, also through a run that does not ask for it', async (t) => {
  const results = await stepByStep(
    () => ['a', 'b', 'b', 'a'],
    (names, job) => names.map((name) => ++job.state(name, { count: 0 }).count),
  );
  t.deepEqual(results, [1, 1, 2, 2]);
});

test("every callback runs in its consumer's async context", async (t) => {
  const storage = new AsyncLocalStorage<string>();
  const seen = new Set<string>();
  const note = (name: string) => void seen.add(`${name} ${storage.getStore()}`);
  const source = _<number>();
  const job = storage.run('maker', () =>
    resumable({
      store: { load: () => note('load'), save: () => note('save') },
      every: 1,
      source: () => (note('source'), source),
      steps: (numbers) => (note('steps'), numbers.tapAsync(() => note('call'))),
    }),
  );
  const done = storage.run('consumer', () => job.done());
  await until(() => seen.size === 3);
  await turn();
  storage.run('writer', () => (source.write(1), source.end()));
  await done;
  t.deepEqual(
    [...seen],
    ['load', 'steps', 'source', 'call', 'save'].map((name) => `${name} consumer`),
  );
});

test('explain says what a job waits for', async (t) => {
  const [call, saving, saved] = [gate(), gate(), gate()];
  const store = { load: () => undefined, save: () => (saving.open(), saved.promise) };
  const job = resumable({
    store,
    every: 1,
    source: () => [1],
    steps: (all) => all.tapAsync(() => call.promise),
  });
  const done = job.done();
  t.regex(job.explain(), /to load its state/);
  t.true(await until(() => job.explain().includes('until tapAsync has passed on')));
  call.open();
  await saving.promise;
  t.regex(job.explain(), /to finish a save/);
  saved.open();
  await done;
});

test('wrong arguments are refused at the call, and wrong results in the stream', async (t) => {
  const options = { store: memoryStore(), source: () => [1], steps: same };
  const refusal = (name: string) => ({
    code: 'STRATH_INVALID_ARGUMENT',
    message: new RegExp(`${name}.* must be`),
  });
  const wrong = { store: {}, source: [1], after: 1, steps: null, every: 0, interval: -1, stop: {} };
  for (const [name, value] of Object.entries(wrong))
    t.throws(() => resumable({ ...options, [name]: value }), refusal(name));
  await t.throwsAsync(resumable({ ...options, steps: () => 1 as never }).done(), refusal('steps'));
  const store = { load: () => ({}) as string, save() {} };
  await t.throwsAsync(resumable({ ...options, store }).done(), refusal('load'));
});
