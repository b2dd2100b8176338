// This process never loads the main entry, so its streams have no methods.
import { EventEmitter, once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import test from 'ava';
import * as lean from '../../source/lean';

const { filter, map, of, pipe, range, take, toArray } = lean;

test('pipe gives each step the result of the one before', async (t) => {
  t.deepEqual(
    await pipe(
      [1, 2, 3],
      map((n) => n * 2),
      filter((n) => n > 2),
      toArray(),
    ),
    [4, 6],
  );
  t.is(
    pipe([1, 2], lean.toArraySync(), (values) => values.length),
    2,
  );
});

test('a stream has no operators, and can be read by for await and by Node', async (t) => {
  t.false('map' in pipe([1]));
  const seen = [];
  for await (const n of pipe(range(0, Infinity), take(2))) seen.push(n);
  t.deepEqual(seen, [0, 1]);
  t.deepEqual(await Readable.from(of('a')).toArray(), ['a']);
});

test('a step takes any source, any number of times, and keeps nothing between them', (t) => {
  const firstTwo = take(2);
  const results = [[1, 2, 3], new Set([4, 5, 6]), range(7, 10)].map((source) =>
    lean.toArraySync()(firstTwo(source)),
  );
  t.deepEqual(results, [
    [1, 2],
    [4, 5],
    [7, 8],
  ]);
});

test('operators know its streams as streams', async (t) => {
  t.deepEqual(await pipe([of(1), [of(2)]], lean.flatten(), toArray()), [1, 2]);
  t.deepEqual(await pipe([of(1), of(2)], lean.merge(), lean.concat(of(3)), toArray()), [1, 2, 3]);
  t.deepEqual(
    await pipe(
      [1, 2],
      lean.flatMap((n) => range(0, n)),
      toArray(),
    ),
    [0, 0, 1],
  );
  t.deepEqual(await pipe([1], lean.zip(of('a')), toArray()), [[1, 'a']]);
});

test('forks share a source', async (t) => {
  const source = pipe([1, 2]);
  const forks = [pipe(source, lean.fork()), pipe(source, lean.fork(), map(String))];
  t.deepEqual(await Promise.all(forks.map((fork) => toArray()<unknown>(fork))), [
    [1, 2],
    ['1', '2'],
  ]);
});

test("Node's streams are read, written and closed", async (t) => {
  const input = new PassThrough({ objectMode: true });
  input.write('{"a":1}\n{"a":2}\n');
  const closed = once(input, 'close');
  const rows = pipe<string>(input);
  t.deepEqual(await pipe(rows, lean.parseJsonLines(), take(1), toArray()), [{ a: 1 }]);
  await closed;

  const output = new PassThrough({ objectMode: true });
  await pipe([1, 2], lean.through(new PassThrough({ objectMode: true })), lean.pipeTo(output));
  t.deepEqual(await output.toArray(), [1, 2]);
});

test('events are heard until the stream is released', async (t) => {
  const emitter = new EventEmitter();
  const ticks = lean.fromEvents('tick', emitter, (a: number, b: number) => a + b);
  emitter.emit('tick', 1, 2);
  const removed = once(emitter, 'removeListener');
  t.deepEqual(await pipe(ticks, take(1), toArray()), [3]);
  await removed;
  t.is(emitter.listenerCount('tick'), 0);
});

test('an error is handled, rejects, or is thrown', async (t) => {
  const error = new Error('no');
  const handled = lean.errors<string, string>(({ message }, push) => push(null, message));
  t.deepEqual(await pipe(lean.fromError<string>(error), handled, toArray()), ['no']);
  await t.throwsAsync(pipe(lean.fromError(error), toArray()), { is: error });
  t.throws(
    () =>
      pipe(
        lean.fromError(error),
        lean.each(() => {}),
      ),
    { is: error },
  );
});

test('a wrong step is refused before the source is opened', (t) => {
  const source = { [Symbol.iterator]: () => t.fail('opened') };
  t.throws((): unknown => pipe(source, take(1), undefined as never), {
    code: 'STRATH_INVALID_ARGUMENT',
    message: 'pipe: step 2 must be a function, got undefined',
  });
  t.throws((): unknown => pipe(source, toArray as never), { message: /step 1 must be called first/ });
});
