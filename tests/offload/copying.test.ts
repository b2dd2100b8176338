import { createSecretKey } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import test from 'ava';
import fc from 'fast-check';
import { CloneCopier } from '../../source/node/clone';
import type { Failed } from '../../source/offload/batch';
import { JsonCopier } from '../../source/offload/json';
import { mapBatch, type Reply, resultsOf } from '../../source/offload/reply';
import { boom, range } from '../support';

const asJson = (value: unknown) => new JsonCopier('job', 'item').copy(value);
const asClone = <T>(value: T) => new CloneCopier('no').copy(value) as T;
const forResults = () => new JsonCopier('job', 'result');

const hostile = {
  get a() {
    throw boom;
  },
};

const anything = fc.anything({
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
});

test('what JSON would change is named, with its path', (t) => {
  const cycle: unknown[] = [];
  cycle.push({ cycle });
  const flaws: [unknown, string][] = [
    [undefined, ' is undefined'],
    [{ a: [1, { b: new Date() }] }, '.a[1].b is an instance of Date'],
    [{ a: undefined }, '.a is undefined'],
    [new Array(1), '[0] is undefined'],
    [[NaN], '[0] is NaN'],
    [-0, ' is -0'],
    [1n, ' is a bigint'],
    [new Map(), ' is an instance of Map'],
    [Buffer.from('a'), ' is an instance of Buffer'],
    [new (class extends Array {})(), ' is an instance of a class'],
    [Object.create({ inherited: 1 }), ' is an instance of Object'],
    [Object.defineProperty({}, 'toJSON', { value: () => 1 }), ' is an object with toJSON'],
    [{ [Symbol('key')]: 1 }, ' is an object with a symbol for a key'],
    [/a/.exec('a'), ' is an array with named properties'],
    [cycle, ' is circular, or nested more than 500 deep'],
    [hostile, ' throws when it is read (Error: boom)'],
  ];
  for (const [value, flaw] of flaws)
    t.throws(() => asJson(value), { message: `job: item${flaw}, which JSON cannot carry` });
  t.deepEqual([Object.create(null), runInNewContext('({ a: [1] })')].map(asJson), [{}, { a: [1] }]);
});

test('a value is refused exactly if JSON changes it, and is otherwise copied', (t) => {
  const survives = (value: unknown, copy: (value: unknown) => unknown) => {
    try {
      return isDeepStrictEqual(copy(value), value);
    } catch {
      return false;
    }
  };
  const holds = (value: unknown) =>
    survives(value, asJson) === survives(value, (given) => JSON.parse(JSON.stringify(given)));
  t.notThrows(() => fc.assert(fc.property(anything, holds), { seed: 7, numRuns: 2000 }));
});

test('the size of JSON is never understated, wherever in a value its bulk lies', (t) => {
  const row = {
    id: -12_345,
    ratio: 1 / 3,
    tags: ['é'.repeat(500), null, true],
    inner: { text: 'x'.repeat(900) },
  };
  for (const value of [row, range(5000), range(100).map(() => row)]) {
    const copier = forResults();
    copier.copy(value);
    const share = copier.bytes / Buffer.byteLength(JSON.stringify(value));
    t.true(share >= 1 && share < 1.05, String(share));
  }
});

test('a clone is what structuredClone gives', (t) => {
  const holds = (value: unknown) => isDeepStrictEqual(asClone(value), structuredClone(value));
  t.notThrows(() => fc.assert(fc.property(anything, holds), { seed: 7, numRuns: 2000 }));
  class Point {
    x = [1];
  }
  const odd = [
    new Point(),
    new Point(),
    /(?<letter>a)/.exec('a'),
    Object.assign([, 1], { name: 'as many keys as items' }), // eslint-disable-line no-sparse-arrays -- on purpose
    JSON.parse('{ "__proto__": { "a": 1 } }'),
    new RangeError('far', { cause: 1 }),
    createSecretKey(Buffer.from('key')),
    runInNewContext('({ a: [new Date(0), new Map([[1, {}]])] })'),
  ];
  for (const value of odd) t.true(holds(value));
});

test('a clone keeps cycles and shared parts, and shares nothing with its original', (t) => {
  const bytes = new Uint8Array(4);
  const original = { bytes, words: new Uint16Array(bytes.buffer), list: [] as unknown[], map: new Map() };
  original.list.push(original, original.map);
  const copy = asClone(original);
  t.true(copy.list[0] === copy && copy.list[1] === copy.map && copy.bytes.buffer === copy.words.buffer);
  t.true(copy.map !== original.map && copy.bytes.buffer !== bytes.buffer);
});

test('what structuredClone refuses is refused, and takes up no room', (t) => {
  const copier = new CloneCopier('no');
  for (const value of [{ a: 'text', b: () => 1 }, [Symbol('a')], new WeakMap(), Promise.resolve(), hostile])
    t.throws(() => copier.copy(value), { code: 'STRATH_NOT_CLONEABLE', name: 'DataCloneError' });
  t.is(copier.bytes, 0);
});

test('whatever is thrown comes back through JSON', async (t) => {
  const loop = new AggregateError([], 'loop');
  loop.errors.push(loop, loop);
  loop.cause = loop;
  const custom = Object.assign(new Error('custom', { cause: boom }), { code: 'E', handle: () => 1 });
  Object.defineProperty(custom, 'name', { value: 'CustomError' });
  const unreadable = Object.defineProperty(new Error('unreadable'), 'cause', { get: () => hostile.a });
  const all = [
    new RangeError('range'),
    custom,
    'text',
    undefined,
    new Map(),
    loop,
    new DOMException('a', 'TimeoutError'),
  ];
  const rethrow = (thrown: unknown) => {
    throw thrown;
  };
  const reply = await mapBatch([...all, unreadable], rethrow, forResults());
  const results = resultsOf(JSON.parse(JSON.stringify(reply)) as Reply) as Failed[];
  const [first, second, ...rest] = results.map((failed) => failed.errorFor(undefined));
  t.true(first instanceof RangeError);
  t.like(second, { name: 'CustomError', message: 'custom', stack: custom.stack, cause: { message: 'boom' } });
  t.deepEqual({ ...(second as object) }, { code: 'E' });
  t.like(rest, [
    'text',
    'undefined',
    'Map(0) {}',
    { errors: [{ message: 'loop' }], cause: { cause: { message: 'loop' } } },
    { name: 'TimeoutError', code: 23 },
  ]);
  t.is(typeof rest.at(-1), 'string');
});

const block = (milliseconds: unknown) =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds as number);

test('a long batch lets timers run', async (t) => {
  let hasFired = false;
  setImmediate(() => (hasFired = true));
  const { results } = await mapBatch(
    [60, 0],
    (milliseconds) => (block(milliseconds), hasFired),
    forResults(),
  );
  t.deepEqual(results, [false, true]);
});

test('a batch stops once it is over its budget, after one item at least', async (t) => {
  const slow = await mapBatch([60, 0], block, forResults(), { milliseconds: 1, bytes: Infinity });
  const budget = { milliseconds: Infinity, bytes: 250 };
  const large = await mapBatch(range(9), () => 'x'.repeat(100), forResults(), budget);
  t.deepEqual([slow.results.length, large.results.length], [1, 3]);
});
