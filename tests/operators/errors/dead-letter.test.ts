import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { Writable } from 'node:stream';
import test from 'ava';
import { formatJsonLines, parseCsv, parseJsonArray, parseJsonLines } from '../../../source/formats';
import { _, boom, catchWarnings, coded, fail, installClock, itemsOf, never, range } from '../../support';
import { record, resource, streamOf, turn } from '../../support';
import { withCompiler } from '../../support/compiler';
import type { Subject, Subjects } from '../../laws/kit/law-kit';

type Numbers = _.Stream<number>;

const refuse = (n: number) => (n === 2 ? fail() : n);
const reject = async (n: number) => refuse(await Promise.resolve(n));
const failing = (count: number) => _(range(count)).map(fail);

async function failuresOf(stream: _.Stream<unknown>): Promise<_.Failure[]> {
  const failures: _.Failure[] = [];
  await stream.deadLetter((failure) => failures.push(failure)).done();
  return failures;
}

/** Takes a turn over each write, and notes the values and its own end. */
function slowWritable() {
  const got: unknown[] = [];
  const writable = new Writable({
    objectMode: true,
    write: ({ value }: _.Failure, _encoding, done) => setImmediate(() => done(void got.push(value))),
    final: (done) => done(void got.push('ended')),
  });
  return { got, writable };
}

const CALLBACKS: [stage: string, build: (numbers: Numbers) => _.Stream<unknown>][] = [
  ['map', (s) => s.map(refuse)],
  ['tap', (s) => s.tap(refuse)],
  ['filter', (s) => s.filter(refuse)],
  ['reject', (s) => s.reject(refuse)],
  ['takeWhile', (s) => s.takeWhile(refuse)],
  ['dropWhile', (s) => s.dropWhile(refuse)],
  ['uniqOn', (s) => s.uniqOn(refuse)],
  ['assert', (s) => s.assert(refuse)],
  ['find', (s) => s.find((n) => refuse(n) > 9)],
  ['every', (s) => s.every(refuse)],
  ['batchBy', (s) => s.batchBy(refuse)],
  ['batchByWeight', (s) => s.batchByWeight(9, refuse)],
  ['reduceBy', (s) => s.reduceBy(refuse, Number, Math.max)],
  ['progress', (s) => s.progress({ weigh: refuse, report: () => {} })],
  ['partition', (s) => _(s.partition(refuse).slice(0, 1)).merge()],
  ['demux', (s) => s.demux(refuse).map(([, values]) => values.resume())],
  ['mapAsync', (s) => s.mapAsync(reject, { concurrency: 2 })],
  ['mapAsync', (s) => s.mapAsync((n) => n, { key: refuse })],
  ['filterAsync', (s) => s.filterAsync(reject)],
  ['tapAsync', (s) => s.tapAsync(reject)],
  ['reduceAsync', (s) => s.reduceAsync(0, (_sum, n) => reject(n))],
  ['flatMap', (s) => s.flatMap((n) => [refuse(n)])],
  ['flatMap', (s) => s.flatMap(reject)],
  ['flatMap', (s) => s.flatMap((n) => _(reject(n)).map(String))],
  [
    'flatFilter',
    (s) => s.flatFilter((n) => _(reject(n)).errors((error, push) => [push(error), push(null, 0)])),
  ],
  ['flatMap', (s) => s.flatMap((n) => _.defer(() => reject(n)))],
  ['switchMap', (s) => s.take(2).switchMap((n) => _.withSignal(() => reject(n)))],
  ['map', (s) => s.map((n) => _.withSignal(() => reject(n))).parallel(2)],
  ['switchMap', (s) => s.take(2).switchMap(reject)],
  ['map', (s) => s.map(reject).sequence()],
  ['map', (s) => s.map(reject).buffer(3).parallel(2)],
  ['map', (s) => s.map((n) => _(reject(n))).merge()],
  ['label', (s) => s.map(reject).named('label').mergeWithLimit(2)],
  ['label', (s) => s.flatMap(reject).named('label')],
  ['label', (s) => s.mapAsync(reject).named('label').named('label').map(String).named('later')],
  ['wrapAsync', (s) => s.map(_.wrapAsync(reject)).parallel(2)],
  [
    'consume',
    (s) =>
      s.consume((_error, n, push, next) => {
        if (_.isNil(n)) push(null, _.nil);
        else next(void refuse(n));
      }),
  ],
];

for (const [index, [stage, build]] of CALLBACKS.entries()) {
  test.serial(`a failure names its value and its stage (${String(index + 1)}: ${stage})`, async (t) => {
    const expected = [{ error: boom, value: 2, stage, attempts: 1 }];
    t.deepEqual(await failuresOf(build(_([1, 2, 3]))), expected);
    t.deepEqual(await withCompiler({}, () => failuresOf(build(_([1, 2, 3])))), expected, 'when compiled');
  });
}

test('an inner _.retry that gives up on a promise names the value and its attempts', async (t) => {
  const calls = _([1, 2, 3]).flatMap((n) => _.retry(() => reject(n), { attempts: 4 }));
  t.deepEqual(await failuresOf(calls), [{ error: boom, value: 2, stage: 'flatMap', attempts: 4 }]);
});

test('a callback that is given several values is blamed with them all', async (t) => {
  const valuesOf = async (stream: Numbers) => (await failuresOf(stream)).map(({ value }) => value);
  t.deepEqual(await valuesOf(_([1, 2, 3]).peek(2, fail)), [[1, 2]]);
  t.deepEqual(await valuesOf(_([1, 2]).sortWithin(2, fail)), [[2, 1]]);
  t.deepEqual(await valuesOf(_([1]).flatFilter(() => [])), [1]);
});

test("a parser's failure has the record's text, and a formatter's the value", async (t) => {
  const valuesOf = async (stream: _.Stream<unknown>) => (await failuresOf(stream)).map(({ value }) => value);
  t.deepEqual(await valuesOf(_(['a,b\n1,2\n3,4,5\n6,7\n']).through(parseCsv())), ['3,4,5']);
  t.deepEqual(await valuesOf(_(['1\n{x\n3\n']).through(parseJsonLines())), ['{x']);
  t.deepEqual(await valuesOf(_(['[1, nope, 3]']).through(parseJsonArray())), ['nope']);
  t.deepEqual(await valuesOf(_([1, Symbol.iterator]).through(formatJsonLines())), [Symbol.iterator]);
  const pieces = _([Buffer.from('a,bcde,f')]).splitBytes(',', { maxLength: 2 });
  t.deepEqual((await valuesOf(pieces)).map(String), ['bc']);
});

test.serial('an origin survives every operator that passes errors on', async (t) => {
  const folder = path.join(__dirname, '../../laws');
  const load = createRequire(__filename) as (name: string) => { subjects: Subjects };
  const uses = readdirSync(folder)
    .filter((name) => name.endsWith('.ts') && !name.endsWith('.test.ts'))
    .flatMap((name) => Object.entries(load(path.join(folder, name)).subjects))
    .flatMap(([name, given]) => [given].flat().map((use) => [name, use as Subject<unknown>] as const))
    .filter(([, { onError, isReal }]) => onError === undefined && isReal !== true)
    // `pipe` emits its errors rather than passing them on.
    .filter(([name]) => name !== 'pipe' && name !== 'deadLetter');
  t.true(uses.length > 100);
  const clock = installClock();
  t.teardown(() => clock.uninstall());
  const losers = [];
  for (const [name, use] of uses) {
    const source = _(['bad', ...(use.input ?? [1, 2, 3])]).map((value) => (value === 'bad' ? fail() : value));
    const values: unknown[] = [];
    const items = record(use.build(source).deadLetter(({ value }) => values.push(value)));
    await clock.runAllAsync();
    if (!values.includes('bad') || items.includes(boom)) losers.push(name);
  }
  t.deepEqual(losers, []);
});

test('an error that a handler pushes in the place of another keeps its origin, even late', async (t) => {
  const wrapped = new Error('wrapped');
  const late = failing(2)
    .concat(turn().then(turn))
    .errors(async (error, push) => push(await Promise.resolve(error)));
  const replaced = failing(1).errors((_error, push) => push(wrapped));
  t.like(await failuresOf(late), [{ value: 0 }, { value: 1 }]);
  t.like(await failuresOf(replaced), [{ error: wrapped, value: 0 }]);
});

test('one error thrown for two values makes two failures, and is left untouched', async (t) => {
  const error = Object.freeze(new Error('shared'));
  const tasks = _([1, 2]).mapAsync(() => Promise.reject(error), { retry: { attempts: 3, delay: 0 } });
  t.deepEqual(await failuresOf(tasks), [
    { error, value: 1, stage: 'mapAsync', attempts: 3 },
    { error, value: 2, stage: 'mapAsync', attempts: 3 },
  ]);
});

test('an error that no value caused, or that ends its stream, passes on', async (t) => {
  const passed = (stream: _.Stream<unknown>) => itemsOf(stream.deadLetter(() => t.fail()));
  t.deepEqual(await passed(streamOf(1, boom, 2)), [1, boom, 2]);
  t.deepEqual(await passed(_(Promise.reject(boom))), [boom]);
  t.deepEqual(await passed(_([1]).abortOn(AbortSignal.abort(boom))), [boom]);
  t.deepEqual(await passed(_([1, 2, 3]).reduce(0, (_sum, n) => refuse(n))), [boom]);
  t.deepEqual(coded(await passed(_(['[1, 2']).through(parseJsonArray()))), [1, 'CUT_SHORT']);
});

test('a function is awaited, holds the source back, and shows in explain', async (t) => {
  const { stream, state } = resource();
  const kept = stream.map(refuse).deadLetter(never);
  const items = record(kept);
  await turn();
  t.deepEqual([items, state.reads], [[0, 1], 3]);
  t.regex(kept.explain(), /waiting for deadLetter to have its target take a failure/);
});

test('a writable has had every failure, and has ended, before the stream ends', async (t) => {
  const { got, writable } = slowWritable();
  await failing(40).deadLetter(writable).done();
  t.deepEqual(got, [...range(40), 'ended']);
  const values: unknown[] = [];
  const web = new WritableStream<_.Failure>({
    write: ({ value }) => turn().then(() => void values.push(value)),
  });
  await failing(3).deadLetter(web).done();
  t.deepEqual(values, [0, 1, 2]);
});

test('a target that fails ends the stream with its error, and releases the source', async (t) => {
  const broken = new Writable({ objectMode: true, write: (_failure, _encoding, done) => done(boom) });
  for (const target of [fail, () => Promise.reject(boom), broken]) {
    const { stream, state } = resource();
    const items = await itemsOf(stream.mapAsync(() => Promise.reject(new Error('bad'))).deadLetter(target));
    await turn();
    t.deepEqual([items, state.isReleased], [[boom], true]);
  }
});

test("once a target's own reader has had enough, errors pass on", async (t) => {
  const target = _<_.Failure>();
  const first = target.take(1).toArray();
  const slow = _(range(3)).mapAsync(() => turn().then(turn).then(fail));
  t.deepEqual(await itemsOf(slow.deadLetter(target)), [boom, boom]);
  t.like(await first, [{ value: 0 }]);
});

test('the failure after the max ends the stream, once the target has had the others', async (t) => {
  const { got, writable } = slowWritable();
  const { stream, state } = resource();
  const error = await t.throwsAsync(stream.map(fail).deadLetter(writable, { max: 3 }).done());
  t.like(error, { code: 'STRATH_TOO_MANY_FAILURES', cause: boom });
  t.deepEqual([got, state.reads, state.isReleased], [[0, 1, 2, 'ended'], 4, true]);
  t.deepEqual(await itemsOf(failing(2).deadLetter(() => {}, { max: 2 })), []);
  t.deepEqual(coded(await itemsOf(failing(2).deadLetter(fail, { max: 0 }))), ['TOO_MANY_FAILURES']);
});

test.serial('a target that fails after a cancellation is warned of', async (t) => {
  const warnings = catchWarnings(t);
  const kept = failing(1).deadLetter(() => turn().then(fail));
  record(kept);
  kept.destroy();
  await turn().then(turn);
  t.deepEqual(warnings, [boom]);
});

test('a wrong argument throws at the call, and leaves the stream readable', async (t) => {
  const numbers = _([1]);
  const code = 'STRATH_INVALID_ARGUMENT';
  t.throws(() => numbers.deadLetter([] as never), { code, message: /target/ });
  t.throws(() => numbers.deadLetter(new Writable()), { code, message: /object mode/ });
  t.throws(() => numbers.deadLetter(fail, { max: -1 }), { code, message: /max/ });
  t.throws(() => numbers.deadLetter(fail, 3 as never), { code, message: /options/ });
  t.deepEqual(await _.deadLetter(fail, { max: 1 })(numbers).toArray(), [1]);
});
