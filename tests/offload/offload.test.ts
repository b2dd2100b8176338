import { createRequire } from 'node:module';
import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import test from 'ava';
import fc from 'fast-check';
import { jsonFlawOf } from '../../source/offload/json';
import { loadPeers } from '../../source/offload/options';
import { mapBatch, type Reply, resultsOf } from '../../source/offload/reply';
import { OffloadStage, type Outcome, type Plan } from '../../source/offload/stage';
import { Stream } from '../../source/stream/stream';
import { _, boom, itemsOf, range, record, streamOf, turn } from '../support';

/** A stage whose batches are answered by hand. */
function manual(source: _.Stream<number>, plan: Partial<Plan> = {}) {
  const calls: { items: unknown[]; answer: (load?: number) => Promise<void>; fail: (e: Error) => void }[] =
    [];
  const closes: boolean[] = [];
  const run = (items: unknown[]) =>
    new Promise<Outcome>((resolve, fail) => {
      const answer = (load?: number) => {
        resolve({ results: items.map((n) => -(n as number)), load });
        return turn();
      };
      calls.push({ items, answer, fail });
    });
  const close = async (isComplete: boolean) => void closes.push(isComplete);
  const open = () => ({ run, close, waitingFor: () => 'to hear' });
  const stage = new OffloadStage('manual', source, {
    ordered: true,
    batchSize: 2,
    largestBatch: 1000,
    maxInFlight: 2,
    open,
    ...plan,
  });
  return { stage, stream: new Stream(stage), calls, closes, batches: () => calls.map(({ items }) => items) };
}

test('results keep their order, or come as they are ready', async (t) => {
  for (const ordered of [true, false]) {
    const { stream, calls, closes } = manual(_([1, 2, 3]), { ordered });
    const items = record(stream);
    await calls[1]?.answer();
    t.deepEqual(items, ordered ? [] : [-3]);
    await calls[0]?.answer();
    t.deepEqual(items, ordered ? [-1, -2, -3, _.nil] : [-3, -1, -2, _.nil]);
    t.deepEqual(closes, [true]);
  }
});

test("the source's errors keep their places, and are not sent away", async (t) => {
  const { stream, calls, batches } = manual(streamOf(1, boom, 2, boom, boom, boom), { batchSize: 4 });
  const items = record(stream);
  await calls[0]?.answer();
  t.deepEqual(batches(), [[1, 2]]);
  t.deepEqual(items, [-1, boom, -2, boom, boom, boom, _.nil]);
});

test('a batch is in flight until its last result has been read', async (t) => {
  let reads = 0;
  const { stage, stream, calls } = manual(_(range(100)).tap(() => reads++));
  t.is(stage.waitingFor(), undefined);
  const reader = stream[Symbol.asyncIterator]();
  const first = reader.next();
  t.is(stage.waitingFor(), 'to hear (2 of 2 batches are in flight)');
  for (const call of calls) await call.answer();
  await first;
  t.deepEqual([calls.length, reads, stage.waitingFor()], [2, 6, undefined]);
  await reader.next();
  t.deepEqual([calls.length, reads], [3, 8]);
});

test('a part batch goes when the source is idle, and fills while there is no room', async (t) => {
  const input = _<number>();
  const { stream, calls, batches } = manual(input, { batchSize: 100, maxInFlight: 1 });
  record(stream);
  for (const n of [1, 2, 3]) {
    input.write(n);
    await turn();
  }
  t.deepEqual(batches(), [[1]]);
  await calls[0]?.answer();
  t.deepEqual(batches(), [[1], [2, 3]]);
});

test('a full batch that the size outgrows still goes', async (t) => {
  const input = _<number>();
  const { stream, calls, batches } = manual(input, { batchSize: undefined, maxInFlight: 1 });
  record(stream);
  input.write(1);
  input.write(2);
  await calls[0]?.answer(0);
  await turn();
  t.deepEqual(batches(), [[1], [2]]);
});

test('the size doubles up to its limit while batches are light, and falls at once', async (t) => {
  const { stream, calls, batches } = manual(_(range(10_000)), { batchSize: undefined, maxInFlight: 1 });
  record(stream);
  for (const [index, load] of [...range(12).fill(0), 100, 1e6, 1e6].entries())
    await calls[index]?.answer(load);
  t.deepEqual(
    batches().map(({ length }) => length),
    [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1000, 1000, 1000, 1000, 10, 1],
  );
});

test('a backend that breaks ends the stream with one error, after the results before it', async (t) => {
  const { stream, calls, closes } = manual(_(range(100)).drop(1), { maxInFlight: 3 });
  const items = record(stream);
  for (const call of calls.slice(1)) call.fail(boom);
  await turn();
  await calls[0]?.answer();
  t.deepEqual([items, calls.length, closes], [[-1, -2, boom, _.nil], 3, [false]]);
});

test('an empty stream opens nothing, and a cancelled one closes once', async (t) => {
  const empty = manual(_<number>([]), { open: () => t.fail() });
  t.deepEqual(await itemsOf(empty.stream), []);
  const { stream, calls, closes } = manual(_([1, 2, 3]));
  const items = record(stream);
  stream.destroy();
  await calls[0]?.answer();
  t.deepEqual([items, closes], [[_.nil], [false]]);
});

test('what JSON would change is named, with its path', (t) => {
  const cycle: unknown[] = [];
  cycle.push({ cycle });
  const flaws: [unknown, string][] = [
    [undefined, 'x is undefined'],
    [{ a: [1, { b: new Date() }] }, 'x.a[1].b is an instance of Date'],
    [{ a: undefined }, 'x.a is undefined'],
    [new Array(1), 'x[0] is undefined'],
    [[NaN], 'x[0] is NaN'],
    [-0, 'x is -0'],
    [1n, 'x is a bigint'],
    [new Map(), 'x is an instance of Map'],
    [Buffer.from('a'), 'x is an instance of Buffer'],
    [new (class extends Array {})(), 'x is an instance of a class'],
    [Object.create({ inherited: 1 }), 'x is an instance of Object'],
    [Object.defineProperty({}, 'toJSON', { value: () => 1 }), 'x is an object with toJSON'],
    [{ [Symbol('key')]: 1 }, 'x is an object with a symbol for a key'],
    [/a/.exec('a'), 'x is an array with named properties'],
    [cycle, 'x is circular, or nested more than 500 deep'],
  ];
  for (const [value, flaw] of flaws) t.is(jsonFlawOf(value, 'x'), flaw);
  const hostile = {
    get a() {
      throw boom;
    },
  };
  t.is(jsonFlawOf(hostile, 'x'), 'x throws when it is read (Error: boom)');
  for (const value of [Object.create(null), runInNewContext('({ a: [1] })')])
    t.is(jsonFlawOf(value, 'x'), undefined);
});

test('a value has a flaw exactly if JSON changes it', (t) => {
  const anything = fc.anything({ withBigInt: true, withDate: true, withMap: true, withSparseArray: true });
  const isChanged = (value: unknown) => {
    try {
      return !isDeepStrictEqual(JSON.parse(JSON.stringify(value)), value);
    } catch {
      return true;
    }
  };
  const holds = (value: unknown) => (jsonFlawOf(value, 'x') !== undefined) === isChanged(value);
  t.notThrows(() => fc.assert(fc.property(anything, holds), { seed: 7, numRuns: 2000 }));
});

test('whatever is thrown comes back through JSON', async (t) => {
  const loop = new Error('loop');
  loop.cause = loop;
  const custom = Object.assign(new Error('custom', { cause: boom }), { code: 'E', handle: () => 1 });
  Object.defineProperty(custom, 'name', { value: 'CustomError' });
  const reply = await mapBatch([new RangeError('range'), custom, 'text', new Map(), loop], (thrown) => {
    throw thrown;
  });
  const [first, second, ...rest] = resultsOf(JSON.parse(JSON.stringify(reply)) as Reply).map(
    (held) => (held as { error: Error }).error,
  );
  t.true(first instanceof RangeError);
  t.like(second, { name: 'CustomError', message: 'custom', stack: custom.stack, cause: { message: 'boom' } });
  t.deepEqual({ ...(second as object) }, { code: 'E' });
  t.like(rest, ['text', 'Map(0) {}', { cause: { cause: { message: 'loop' } } }]);
});

test('a long batch lets timers run', async (t) => {
  let hasFired = false;
  setImmediate(() => (hasFired = true));
  const { results } = await mapBatch([60, 0], (milliseconds) => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds as number);
    return hasFired;
  });
  t.deepEqual(results, [false, true]);
});

test('a missing peer is an error with the command that installs it', (t) => {
  const load = (name: string) => () => createRequire(__filename)(name) as unknown;
  t.throws(() => loadPeers('job', ['ava', 'strath-absent'], load('strath-absent')), {
    code: 'STRATH_MISSING_PEER',
    message:
      'job needs the package strath-absent, which is not installed. Run: npm install ava strath-absent',
  });
  t.throws(() => loadPeers('job', ['ava'], load('strath-absent')), { code: 'MODULE_NOT_FOUND' });
});
