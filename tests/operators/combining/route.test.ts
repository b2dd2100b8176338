import { PassThrough, Writable } from 'node:stream';
import test from 'ava';
import {
  _,
  boom,
  catchWarnings,
  coded,
  fail,
  itemsOf,
  never,
  range,
  record,
  resource,
  streamOf,
  turn,
} from '../../support';

const isEven = (n: number) => n % 2 === 0;
const identity = (n: number) => n;

test('diverge passes over a lane that is never read, and releases the source with the last', (t) => {
  const { stream, state } = resource();
  const [idle, busy] = stream.diverge(2).toArraySync() as [_.Stream<number>, _.Stream<number>];
  busy.pull((_error, n) => t.is(n, 0));
  busy.destroy();
  t.deepEqual(state, { reads: 1, isReleased: false });
  idle.destroy();
  t.true(state.isReleased);
});

test('a side of partition that is never read holds the other back, and loses nothing', (t) => {
  const [even, odd] = _(range(8)).partition(isEven);
  const evens = record(even);
  t.deepEqual(evens, [0, 2]);
  t.deepEqual(
    [record(odd), evens],
    [
      [1, 3, 5, 7, _.nil],
      [0, 2, 4, 6, _.nil],
    ],
  );
});

test('a source that ends while a branch holds items leaves them to it', async (t) => {
  const [even, odd] = _([1, 2]).partition(isEven);
  t.deepEqual([await even.toArray(), await odd.toArray()], [[2], [1]]);
});

test('a branch that fails is released, and the rest goes on', async (t) => {
  const [even, odd] = _(range(20)).partition(isEven);
  const [failed, counted] = await Promise.allSettled([even.map(fail).toArray(), odd.count().toPromise()]);
  t.like([failed, counted], [{ reason: boom }, { value: 10 }]);
});

test('a test or a key that throws is an error', (t) => {
  t.deepEqual(_([1]).partition(fail).map(record), [
    [boom, _.nil],
    [boom, _.nil],
  ]);
  t.deepEqual(coded(record(_([null as never]).demux('id'))), ['BAD_ITEM', _.nil]);
});

test('demux takes any key as data', async (t) => {
  const keys = ['__proto__', NaN, undefined, '__proto__', NaN];
  const counts = _(keys.map((key) => ({ key })))
    .demux('key')
    .map(([key, values]) => values.count().map((n) => [key, n]));
  t.deepEqual(await counts.merge().toArray(), [
    ['__proto__', 2],
    [NaN, 2],
    [undefined, 1],
  ]);
});

test('once the pairs have finished early, new keys are dropped and errors go to the keys', async (t) => {
  const pairs = streamOf(0, 1, 2, boom, 0, 3, 0).demux(identity);
  const [[, zeros]] = (await pairs.take(1).toArray()) as [[number, _.Stream<number>]];
  t.deepEqual(await itemsOf(zeros), [0, boom, 0, 0]);
});

test('an error that waits among unread pairs is not lost when they finish early', async (t) => {
  const input = _<number>();
  const pairs = input.demux(identity);
  let zeros: unknown[] = [];
  pairs.pull((_error, pair) => (zeros = record((pair as [number, _.Stream<number>])[1])));
  input.write(0);
  input.writeError(boom);
  input.end(1);
  pairs.take(0);
  await turn();
  t.deepEqual(zeros, [0, boom, _.nil]);
});

test('cancelling the pairs cancels every key and the source', (t) => {
  const { stream, state } = resource();
  const pairs = stream.demux(identity);
  let first: unknown[] = [];
  pairs.pull((_error, pair) => (first = record((pair as [number, _.Stream<number>])[1])));
  pairs.destroy(boom);
  t.deepEqual([first, state.isReleased], [[0, boom, _.nil], true]);
});

// Any step that looked at every branch would make these take minutes.
test('100,000 keys, lanes or sorted sources take linear time', async (t) => {
  const many = 100_000;
  const streams = [
    _.range(0, many * 2)
      .demux((n) => n % many)
      .map(([, values]) => values)
      .merge(),
    _.range(0, many * 2)
      .diverge(many)
      .merge(),
    _.range(0, many)
      .map((n) => [n, n + many])
      .mergeSorted((a, b) => a - b),
  ];
  for (const stream of streams) t.is(await stream.count().toPromise(), many * 2);
});

test('mergeSorted loses no value when its comparison throws', async (t) => {
  const items = await itemsOf(_([[1, 3], [2]]).mergeSorted(fail));
  t.deepEqual([items.filter((item) => item !== boom).sort(), items.includes(boom)], [[1, 2, 3], true]);
});

function sink(write: (n: number, callback: (error?: Error) => void) => void = (_n, callback) => callback()) {
  return new Writable({
    objectMode: true,
    highWaterMark: 1,
    write: (n: number, _encoding, callback) => write(n, callback),
  });
}

test("tee sends its destination's failure down the stream, and goes on without it", async (t) => {
  const destinations = [sink((_n, callback) => callback(boom)), sink(fail), sink().destroy()];
  const results = await Promise.all(destinations.map((destination) => itemsOf(_([1, 2]).tee(destination))));
  t.deepEqual(results.map(coded), [
    [1, boom, 2],
    [boom, 1, 2],
    [1, 'PREMATURE_CLOSE', 2],
  ]);
});

test('tee ends its destination at a finish, destroys it at a cancellation, or leaves it open', async (t) => {
  const [finished, cancelled, open, kept] = [sink(), sink(), sink(), sink()];
  await resource().stream.tee(finished).take(1).done();
  _([1]).tee(cancelled).destroy();
  await _([1]).tee(open, { end: false }).done();
  _([1]).tee(kept, { end: false }).destroy();
  await turn();
  t.like(
    [finished, cancelled, open, kept],
    [
      { writableFinished: true },
      { writableFinished: false, destroyed: true },
      { writable: true },
      { writable: true },
    ],
  );
});

test.serial('tee warns of a failure that comes after its stream has finished', async (t) => {
  const warnings = catchWarnings(t);
  const destination = Object.assign(sink(), { end: fail });
  await resource().stream.tee(destination).take(1).done();
  await turn();
  t.deepEqual(warnings, [boom]);
});

test('replay starts a late fork or observer with the last values, and then the rest', (t) => {
  const input = _<number>().replay(3);
  record(input.fork());
  for (const n of range(5)) input.write(n);
  const late = [record(input.fork()), record(input.replay(1).observe())];
  input.end(5);
  t.deepEqual(late, [
    [2, 3, 4, 5, _.nil],
    [4, 5, _.nil],
  ]);
});

test('replay gives a fork made after a failure the values and then the error', (t) => {
  const input = _<number>().replay(1);
  record(input.fork());
  input.write(1);
  input.destroy(boom);
  t.deepEqual(record(input.fork()), [1, boom, _.nil]);
});

test('a failure that cancels tee fails its copy, which would otherwise look whole', async (t) => {
  const copy = _<number>();
  const items = record(copy);
  await t.throwsAsync(streamOf(1, boom, 2).tee(copy).done());
  t.deepEqual(items, [1, boom, _.nil]);
});

test('an abort reaches every lane and every key', (t) => {
  const [forLanes, forKeys] = [_<number>(), _<number>()];
  const branches = forLanes.diverge(2).toArraySync().map(record);
  record(forKeys.demux(identity).map(([, values]) => branches.push(record(values.drop(1)))));
  forKeys.write(1);
  for (const source of [forLanes, forKeys]) source.destroy(boom);
  t.deepEqual(
    branches,
    range(3).map(() => [boom, _.nil]),
  );
});

test('replay remembers an error until the next value', (t) => {
  const source = streamOf(boom, 1, boom).replay(5);
  record(source.fork());
  t.deepEqual(record(source.fork()), [1, boom, _.nil]);
});

test('parallel reads on for a sibling fork that goes through a pipe or a pull', async (t) => {
  const disguises = [
    (fork: _.Stream<number>) => _<number>(fork.pipe(new PassThrough({ objectMode: true }))),
    (fork: _.Stream<number>) =>
      _<number>((push, next) => fork.pull((error, n) => (push(error, n), _.isNil(n) || next()))),
  ];
  for (const disguise of disguises) {
    const source = _(range(1000));
    const [first, second] = [source.fork(), source.fork()];
    t.is(
      await _([disguise(first), second])
        .parallel(2)
        .count()
        .toPromise(),
      2000,
    );
  }
});

test('parallel keeps its bound on a lane of diverge, and on a fork whose sibling is in sight', (t) => {
  const [diverged, forked] = [resource(), resource()];
  const [first, second] = diverged.stream.diverge(2).toArraySync() as [_.Stream<number>, _.Stream<number>];
  record(_([first.mapAsync(never), second]).parallel(2));
  const waiting = forked.stream.fork();
  forked.stream.fork().done(() => {});
  record(_([_(), waiting]).parallel(2));
  t.deepEqual([diverged.state.reads, forked.state.reads], [257, 256]);
});
