// Who holds a stream back, and who sets it flowing, as readers come and go.
import test from 'ava';
import { _, boom, fail, record, resource, turn } from '../support';

test('a fork that leaves while it wants an item lends its demand to no other', (t) => {
  const source = _([1, 2]);
  const [leaving, eager, idle] = [source.fork(), source.fork(), source.fork()];
  const items = record(eager);
  record(leaving);
  leaving.destroy();
  t.deepEqual(items, []);
  t.deepEqual(
    [record(idle), items],
    [
      [1, 2, _.nil],
      [1, 2, _.nil],
    ],
  );
});

test('a fork that starts reading ends a pause by hand', (t) => {
  const source = _([1, 2]);
  const fork = source.fork();
  source.pause();
  t.deepEqual(record(fork), [1, 2, _.nil]);
});

test('a stream that was resumed by hand stops with its last fork', (t) => {
  const source = _([1, 2]);
  const fork = source.fork();
  source.resume();
  fork.destroy();
  t.deepEqual(record(source), [1, 2, _.nil]);
});

test('a data listener calls off the release that follows an early finish', async (t) => {
  const { stream, state } = resource();
  stream.head().done(() => {});
  const next = new Promise((resolve) => stream.once('data', (value) => (stream.pause(), resolve(value))));
  t.is(await next, 1);
  t.false(state.isReleased);
});

test('a value that waits for read() is emitted once when the stream starts to flow', async (t) => {
  const [source, heard] = [_([1, 2]), [] as number[]];
  source.on('data', (value) => heard.push(value));
  source.read(0);
  await turn().then(turn);
  t.deepEqual(heard, [1, 2]);
});

test('consume reads no more of its source once it has handed over to another', (t) => {
  const seen: unknown[] = [];
  const source = _<number>();
  const handing = source.consume<number>((_error, value, push, next) => {
    seen.push(value);
    push(null, 0);
    next(_([9]));
  });
  handing.pull(() => {});
  source.write(1);
  t.false(source.write(2));
  t.deepEqual([seen, record(handing)], [[1], [9, _.nil]]);
});

test('an error listener hears of an error that no reader takes, with no other listener', (t) => {
  const heard: unknown[] = [];
  _.fromError(boom)
    .on('error', (error) => heard.push(error))
    .resume();
  t.deepEqual(heard, [boom]);
});

test('streams that are piped in a circle can be written to', async (t) => {
  const [head, first, second] = [_<number>(), _<number>(), _<number>()];
  const seen: number[] = [];
  head.pipe(first);
  first.pipe(second);
  second.filter((n) => seen.push(n) < 0).pipe(first);
  await head.writeAsync(1);
  await turn();
  t.deepEqual(seen, [1]);
});

test('a data listener ends a pause by hand', async (t) => {
  const value = new Promise((resolve) => _([1]).pause().on('data', resolve));
  t.is(await value, 1);
});

test('a new fork is a new reader, so a writer is not told of the last one having failed', async (t) => {
  const input = _<number>();
  const failed = input.fork().map(fail).done();
  input.write(1);
  await t.throwsAsync(failed);
  const items = record(input.fork());
  await input.writeAsync(2);
  t.deepEqual(items, [2]);
});

test('a stream that is released emits close, and no end', async (t) => {
  const [source, events] = [_<number>(), [] as string[]];
  for (const event of ['end', 'close']) source.on(event, () => events.push(event));
  source.map(String).destroy();
  await turn();
  t.deepEqual(events, ['close']);
});

test('an error that a consumer emits is heard once, by a stream that has an end listener too', (t) => {
  const heard: unknown[] = [];
  _.fromError(boom)
    .on('end', () => {})
    .on('error', (error) => heard.push(error))
    .each(() => {});
  t.deepEqual(heard, [boom]);
});

test('a nested stream that gets a listener in mid-run ends in its own place', (t) => {
  const [innermost, events] = [_<number>(), [] as string[]];
  const inner = _([0, 1]).flatMap((n) => (n === 0 ? innermost : _([2])));
  const items = record(_([inner, _([3])]).sequence());
  inner.on('data', (value) => events.push(`data ${value}`)).on('end', () => events.push('end'));
  innermost.end(1);
  t.deepEqual(items, [1, 2, 3, _.nil]);
  t.deepEqual(events, ['data 1', 'data 2', 'end']);
});
