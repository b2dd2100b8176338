import { once } from 'node:events';
import test from 'ava';
import { _, boom, fail, range, record, streamOf, turn } from '../support';

test('write says whether there is room, and drain follows when there is', (t) => {
  const input = _<number>();
  const events: unknown[] = [];
  input.on('drain', () => events.push('drain'));
  t.false(input.write(1));
  input.each((n) => events.push(n));
  t.true(input.write(2));
  t.false(input.write(_.nil));
  t.deepEqual(events, [1, 'drain', 2]);
  t.throws(() => input.write(3), { code: 'STRATH_AFTER_NIL' });
});

test("write and end call Node's callbacks", async (t) => {
  const input = _<string>();
  await new Promise<void>((resolve) => input.write('a', resolve));
  await new Promise<void>((resolve) => input.end('b', 'utf8', resolve));
  t.deepEqual(input.toArraySync(), ['a', 'b']);
});

test('a write to a transformed stream goes in ahead of the transform, and one to an array throws', (t) => {
  t.deepEqual(
    _<number>()
      .map((n) => -n)
      .end(1)
      .toArraySync(),
    [-1],
  );
  t.throws(() => _([1]).resume().write(2), { code: 'STRATH_AFTER_NIL' });
});

test('a callback that writes to its own stream is not re-entered', (t) => {
  const input = _<number>();
  const events: number[] = [];
  input.each((n) => {
    if (n < 100_000) input.write(n + 1);
    events.push(n);
  });
  input.write(1);
  t.deepEqual([events.slice(0, 2), events.length], [[1, 2], 100_000]);
});

test('writeAsync waits for room, and rejects if the stream closes first', async (t) => {
  const [read, cancelled, failed, short] = [_<number>(), _<number>(), _<number>(), _<number>()];
  record(short.take(1));
  const writes = [read.writeAsync(1), read.writeAsync(2), cancelled.writeAsync(1), failed.writeAsync(1)];
  void short.writeAsync(1).catch(() => {});
  t.deepEqual(record(read.end()), [1, 2, _.nil]);
  cancelled.destroy();
  failed.destroy(boom);
  t.like(await Promise.allSettled([...writes, failed.writeAsync(2)]), [
    { status: 'fulfilled' },
    { status: 'fulfilled' },
    { reason: { code: 'STRATH_PREMATURE_CLOSE' } },
    { reason: boom },
    { reason: boom },
  ]);
});

test('events come in order, and a data listener starts the stream a turn later', async (t) => {
  const events: unknown[] = [];
  const stream = streamOf(1, boom).onDestroy(() => events.push('clean-up'));
  for (const name of ['data', 'error', 'end', 'close'])
    stream.on(name, (item: unknown = name) => events.push(item));
  t.deepEqual(events, []);
  await turn();
  t.deepEqual(events, [1, boom, 'clean-up', 'end', 'close']);
});

test('destroy is idempotent, emits its error once and then close, and takes a falsy one for none', async (t) => {
  const events: unknown[] = [];
  const stream = _()
    .on('error', (error) => events.push(error))
    .on('close', () => events.push('close'));
  stream.toArray(fail);
  stream.destroy(boom).destroy(new Error('again'));
  await turn();
  t.deepEqual(events, [boom, 'close']);
  t.deepEqual(record(_().destroy(false)), [_.nil]);
});

test("the flags follow a stream's life", async (t) => {
  const source = _<number>();
  const stream = source.map(String);
  t.like(stream, {
    paused: true,
    ended: false,
    readable: true,
    writable: true,
    closed: false,
    __HighlandStream__: true,
  });
  t.is(stream.source, source);
  stream.resume();
  t.false(stream.isPaused());
  source.end();
  await once(stream, 'close');
  t.like(stream, {
    ended: true,
    readable: false,
    readableEnded: true,
    closed: true,
    destroyed: true,
    source: null,
  });
  t.like(source, {
    writableEnded: true,
    writableFinished: true,
    readableObjectMode: true,
    writableObjectMode: true,
    readableHighWaterMark: 1,
  });
});

test("a stream takes Highland's assignments, and can be logged as JSON", (t) => {
  const stream = Object.assign(_(), { id: 'mine', writable: false, paused: false, extra: 1 });
  t.like(stream, { writable: false, extra: 1 });
  t.is(JSON.stringify(stream), '{"id":"mine","paused":false,"ended":false}');
  t.not(_().id, _().id);
});

test("a stream is an emitter as Node's are", (t) => {
  const stream = _();
  const calls: unknown[] = [];
  const listener = (name: string) => () => calls.push(name);
  const twice = listener('twice');
  stream.addListener('x', twice).on('x', twice).once('x', listener('once'));
  stream.prependListener('x', listener('first')).prependOnceListener('x', listener('very first'));
  stream.on(
    'x',
    function (this: unknown) {
      calls.push(this);
    },
    'context',
  );
  stream.off('x', twice).off('x', fail);
  t.deepEqual(
    [stream.emit('x'), stream.emit('y'), stream.listenerCount('x'), stream.listeners('x')[1]],
    [true, false, 3, twice],
  );
  t.deepEqual(calls, ['very first', 'first', 'twice', 'once', 'context']);
  t.deepEqual([stream.removeAllListeners('y').removeAllListeners().eventNames(), _().eventNames()], [[], []]);
  t.deepEqual([stream.getMaxListeners(), stream.setMaxListeners(3).getMaxListeners()], [Infinity, 3]);
  t.throws(() => stream.emit('error', 'text'), { code: 'STRATH_UNHANDLED_ERROR' });
});

test('a queue keeps its order as it grows and shrinks', (t) => {
  const input = _<number>();
  for (const n of range(5000).slice(5)) input.write(n);
  for (const n of range(5).reverse()) input.unshift(n);
  t.deepEqual(input.end().toArraySync(), range(5000));
});

test('isStream wants more than the marker, which could be parsed data', (t) => {
  t.deepEqual([_(), { __HighlandStream__: true }, null].map(_.isStream), [true, false, false]);
});
