import { readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import test from 'ava';
import { parseCsv } from '../../source/formats';
import { resumable, type ResumableJob, sortOnDisk } from '../../source/node';
import type { Subject, Subjects } from '../laws/kit/law-kit';
import { _, boom, range, streamOf } from '../support';
import { memoryStore, place, stepByStep } from './support';

type Steps = (numbers: _.Stream<number>, job: ResumableJob) => _.Stream<unknown>;
type Lane = (lane: _.Stream<number>, key: number) => _.Stream<unknown>;

const same = <T>(stream: _.Stream<T>) => stream;
const parity = (number: number) => number % 2;
const ascending = (a: number, b: number) => a - b;
const inLanes =
  (steps: Lane): Steps =>
  (numbers) =>
    numbers
      .demux(parity)
      .map(([key, lane]) => steps(lane, key))
      .merge();

class Total {
  sum = 0;
}

const AT_THE_START: Record<string, [Steps, RegExp]> = {
  consume: [(all) => all.consume((_error, _value, _push, next) => next()), /consume has state that is out/],
  'a duplex': [(all) => all.through(new PassThrough({ objectMode: true })), /through has state/],
  'a parser': [(all) => all.map(String).through(parseCsv()), /parseCsv has state/],
  'a labelled splitter': [(all) => all.map(String).split().named('lines'), /"lines" has state/],
  sortOnDisk: [(all) => all.through(sortOnDisk(ascending)), /sortOnDisk has state/],
  latest: [(all) => all.latest(), /latest has state/],
  zip: [(all) => all.zip([1, 2]), /zip has state/],
  checkpoint: [(all) => all.checkpoint(same, () => {}), /checkpoint has state/],
  'consume in a pipeline': [(all) => all.through(_.pipeline(_.consume(() => {}))), /consume has state/],
  'a merged stream': [(all) => _([all, _.range(0, 3)]).merge(), /outside the steps \((array|range)\)/],
  'a merged array': [(all) => _([all, [1, 2]]).merge(), /outside the steps/],
  'a fork of another stream': [(all) => _([all, _([1]).fork()]).merge(), /outside the steps/],
  'a stream in front': [(all) => _([0]).concat(all), /concat would read a stream from outside/],
  'a written stream behind': [(all) => all.concat(_<number>()), /outside the steps \(writable/],
  takeUntil: [(all) => all.takeUntil(new AbortController().signal), /takeUntil would read/],
  defer: [(all) => _.defer(() => all.uniq()), /outside the steps \(defer\)/],
  'an async generator': [(all) => _(all[Symbol.asyncIterator]()), /outside the steps|is read inside/],
  each: [(all) => all.prepend(0).each(() => {}), /each is read inside the steps/],
  'a loose branch': [(all) => (all.observe().sum(), all), /sum does not lead/],
  'state among lanes': [(all) => all.demux(parity).take(1).pluck(1).merge(), /take has state among/],
  'an instance': [(all) => all.reduce(new Total(), (total) => total), /of reduce holds an instance of Total/],
  'a function': [(all, job) => (job.state('own', { parity }), all), /job.state\("own"\) holds a function/],
};

for (const [title, [steps, message]] of Object.entries(AT_THE_START)) {
  test(`it is refused at the start, and nothing changes: ${title}`, async (t) => {
    const { at, contents } = place();
    writeFileSync(at('out'), 'old');
    const job = resumable({
      store: at('state'),
      source: (): number[] => t.fail(),
      steps: (numbers, job) => (void job.write(at('out'), 'new'), steps(numbers, job)),
    });
    await t.throwsAsync(job.done(), { code: 'STRATH_NOT_RESUMABLE', message });
    t.deepEqual(contents(), { out: 'old' });
  });
}

const AT_A_SAVE: Record<string, [Steps, RegExp]> = {
  'a listener': [(all) => (all.observe().on('data', () => {}), all), /consumer of observe/],
  'an aggregate in a lane': [inLanes((lane) => lane.sum()), /sum has state in a lane/],
  'reduceBy in a lane': [inLanes((lane) => lane.reduceBy(parity, Number, Math.max)), /reduceBy has state/],
  'prepend in a lane': [inLanes((lane) => lane.prepend(0)), /prepend has state in a lane/],
  'append in a lane': [inLanes((lane) => lane.append(0)), /append has state in a lane/],
  'a stream in front of a lane': [inLanes((lane) => _([0]).concat(lane)), /concat has state in a lane/],
  'an index in a lane': [inLanes((lane) => lane.mapAsync((_value, { index }) => index)), /mapAsync has/],
  'a parser in a lane': [inLanes((lane) => lane.map(String).split()), /split has state/],
  'a lane that has ended': [inLanes((lane) => lane.take(1)), /demux has state|lane has finished early/],
  'a lane that has ended further on': [
    inLanes((lane) => lane.map(Number).takeWhile(() => false)),
    /demux has state|lane has finished early/,
  ],
  'a write as a lane opens': [
    (all, job) => inLanes((lane) => (void job.write(place().at('out'), 'heading'), lane))(all, job),
    /job.write was called as demux opened/,
  ],
  'a branch that waits for another': [(all) => all.concat(all.observe().sum()), /values wait at sum/],
  'a branch that waits in parallel': [(all) => _([all.fork(), all.fork()]).parallel(2), /wait at parallel/],
  'a Date as a key of uniqOn': [
    (all) => all.uniqOn((number) => new Date(number)),
    /uniqOn holds an object as/,
  ],
  'an array as a key of reduceBy': [
    (all) => all.reduceBy((n) => [n], Number, Math.max),
    /reduceBy holds an obj/,
  ],
  'an object as a key of batchBy': [
    (all) => all.batchBy(() => Object.prototype),
    /batchBy holds an object as/,
  ],
  'an object in dedupe': [(all) => all.map((number) => ({ number })).dedupe(), /dedupe holds an object as/],
  'an object as the key of a window': [
    (all) => all.windowByTime({ time: Number, size: 100, key: (number) => [number] }),
    /windowByTime holds an object as/,
  ],
  'instances in a window': [
    (all) => all.map(() => new Total()).window(9),
    /window holds an instance of Total/,
  ],
};

for (const [title, [steps, message]] of Object.entries(AT_A_SAVE)) {
  test(`it is refused before a save: ${title}`, async (t) => {
    const store = memoryStore();
    const job = resumable({ store, every: 3, source: () => range(8), steps });
    await t.throwsAsync(job.done(), { code: 'STRATH_NOT_RESUMABLE', message });
    t.deepEqual(store.texts, []);
  });
}

test('a value that goes bad later leaves the last save valid', async (t) => {
  const store = memoryStore();
  const job = (make: (number: number) => unknown) =>
    resumable({ store, every: 2, source: () => range(5), steps: (all) => all.map(make).collect() }).toArray();
  await t.throwsAsync(
    job((number) => (number === 3 ? new Total() : number)),
    { code: 'STRATH_NOT_RESUMABLE' },
  );
  t.deepEqual(await job((number) => -number), [[0, 1, -2, -3, -4]]);
});

test('after needs a value that comes back, and skipping does not', async (t) => {
  const options = { every: 1, source: () => [new Total()], steps: same };
  await t.throwsAsync(resumable({ ...options, store: memoryStore(), after: () => [] }).done(), {
    code: 'STRATH_NOT_RESUMABLE',
    message: /for after holds an instance of Total/,
  });
  await t.notThrowsAsync(resumable({ ...options, store: memoryStore() }).done());
});

/** A job that has saved at its second item, has written more since, and has failed. */
async function interrupted() {
  const files = place();
  const run = (source: () => _.Stream<number> | number[], steps: Steps = (all) => all.uniq()) =>
    resumable({
      store: files.at('state'),
      every: 2,
      source,
      steps: (all, job) =>
        steps(all, job).tapAsync((value) => job.write(files.at('out'), `${String(value)},`)),
    }).done();
  await run(() => streamOf(1, 2, 3, boom)).catch(() => {});
  return { ...files, run };
}

type Damage = (job: Awaited<ReturnType<typeof interrupted>>) => unknown;
const edit =
  (name: string, change: (text: string) => string): Damage =>
  ({ at, read }) =>
    writeFileSync(at(name), change(read(name)));

const MISMATCHES: Record<string, [RegExp, { damage?: Damage; source?: number[]; steps?: Steps }]> = {
  'other operators': [/\(uniq, tapAsync\) are not .* \(dedupe, tapAsync\)/, { steps: (all) => all.dedupe() }],
  'another last item': [/item 2 of the source is not the one/, { source: [1, 5, 3] }],
  'a shorter source': [/ended after 1 items, and 2 were done/, { source: [1] }],
  'a shorter file': [/out has 3 bytes, and had 4/, { damage: edit('out', (text) => text.slice(0, 3)) }],
  'a changed state': [
    /checksum/,
    { damage: edit('state', (text) => text.replace('"position":2', '"position":1')) },
  ],
  'a state that is cut short': [/checksum/, { damage: edit('state', (text) => text.slice(0, -1)) }],
  'an empty state': [/damaged/, { damage: edit('state', () => '') }],
  'a newer format': [/format 2/, { damage: edit('state', (text) => text.replace('state 1', 'state 2')) }],
};

for (const [title, [message, { damage, source = [1, 2, 3], steps }]] of Object.entries(MISMATCHES)) {
  test(`a mismatch changes nothing, and the job goes on once it is mended: ${title}`, async (t) => {
    const job = await interrupted();
    const whole = job.contents();
    t.is(whole.out, '1,2,3,');
    damage?.(job);
    const before = job.contents();
    await t.throwsAsync(
      job.run(() => source, steps),
      { code: 'STRATH_STATE_MISMATCH', message },
    );
    t.deepEqual(job.contents(), before);
    for (const [name, text] of Object.entries(whole)) writeFileSync(job.at(name), text);
    // An operator with no state may be added.
    await job.run(
      () => [1, 2, 3, 1, 4],
      (all) => all.map(Number).uniq(),
    );
    t.is(job.read('out'), '1,2,3,4,');
  });
}

test('the stages of a branch that has ended must be the same, so that no other is ended in their place', async (t) => {
  const store = memoryStore(1);
  const job = (steps: Steps) =>
    resumable({
      store,
      every: 2,
      source: () => range(5),
      steps: (all, job) => _([steps(all.fork(), job), all.fork()]).merge(),
    }).done();
  await t.throwsAsync(
    job((all) => all.takeWhile(() => false)),
    { is: boom },
  );
  for (const steps of [same, (all: _.Stream<number>) => all.takeWhile(Boolean).takeWhile(Boolean)])
    await t.throwsAsync(job(steps), { code: 'STRATH_STATE_MISMATCH', message: /same number of takeWhile/ });
});

/** What these give depends on timing, or on where a save cuts a batch. */
const UNSTEADY = ['batch', 'batchWithTimeOrCount', 'batchByWeight', 'debounce', 'throttle'];

const LAWS = path.join(__dirname, '../laws');
const load = createRequire(__filename) as (name: string) => { subjects: Subjects };
const subjects = readdirSync(LAWS)
  .filter((name) => name.endsWith('.ts') && !name.endsWith('.test.ts'))
  .flatMap((name) => Object.entries(load(path.join(LAWS, name)).subjects))
  .flatMap(([name, uses]) => [uses].flat().map((use) => [name, use as Subject<unknown>] as const))
  .filter(([name, { isReal }]) => isReal !== true && !UNSTEADY.includes(name));

// Every operator is in the law kit, so a new one is held to this too.
test('each operator, stopped after every item, gives what it should or is refused', async (t) => {
  let refused = 0;
  for (const [name, use] of subjects) {
    const { input = [1, 2, 3, 4, 5, 6], output } = use;
    try {
      const values = await stepByStep(() => input, use.build.bind(use));
      if (Array.isArray(output)) t.deepEqual(values, output, name);
      else t.true(output(values), name);
    } catch (error) {
      t.like(error, { code: 'STRATH_NOT_RESUMABLE' }, name);
      refused++;
    }
  }
  t.true(refused < subjects.length / 2);
});
