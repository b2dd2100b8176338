import { AsyncLocalStorage } from 'node:async_hooks';
import { PassThrough, Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import test from 'ava';
import { fairness } from '../../../source/support/fairness';
import {
  _,
  boom,
  coded,
  itemsOf,
  never,
  range,
  record,
  resource,
  streamOf,
  turn,
  useClock,
} from '../../support';

const TOO_SLOW = { code: 'STRATH_TOO_SLOW' };
const stalled = () => new Writable({ objectMode: true, highWaterMark: 1, write() {} });

test('subscribers that start together all get the first value, however late they ask for it', async (t) => {
  const shared = _(range(3)).broadcast();
  const [piped, duplex] = [_<number>(), new PassThrough({ objectMode: true })];
  shared.fork().map(Number).pipe(piped);
  const readers = [shared.fork(), piped, shared.fork().through(duplex), shared.map(Number), shared];
  t.deepEqual(
    await Promise.all(readers.map((reader) => reader.toArray())),
    range(5).map(() => range(3)),
  );
});

test('a fork with no consumer holds nothing back, and starts at what comes after it has one', async (t) => {
  const input = _<number>();
  const shared = input.broadcast();
  const [early, late] = [shared.fork().toArray(), shared.fork().map(Number)];
  input.write(1);
  await turn();
  const rest = late.toArray();
  input.end(2);
  t.deepEqual(await Promise.all([early, rest]), [[1, 2], [2]]);
});

test('the fastest sets the pace, and a stalled one is cancelled through its whole chain', async (t) => {
  const shared = _(range(100)).broadcast({ buffer: 10 });
  const [destination, signals] = [stalled(), [] as AbortSignal[]];
  const slow = [
    shared
      .fork()
      .errors(() => {})
      .pipeTo(destination),
    shared.fork().forEach((_n, { signal }) => (signals.push(signal), never())),
    _([shared.fork(), _()]).merge().mapAsync(never).done(),
    shared.fork().forEach(turn),
    new Promise((_resolve, reject) =>
      shared
        .fork()
        .on('error', reject)
        .on('data', function (this: _.Stream<number>) {
          this.pause();
        }),
    ),
  ].map((job) => t.throwsAsync(job, TOO_SLOW));
  t.deepEqual(await shared.fork().toArray(), range(100));
  await Promise.all(slow);
  t.deepEqual([destination.destroyed, signals.map(({ aborted }) => aborted)], [true, [true]]);
});

test('so is one whose stalled reader is a Node or web stream, or a pipe with no listener', async (t) => {
  const shared = _(range(100)).broadcast({ buffer: 10 });
  const [node, piped, web] = [
    shared.fork().toNodeStream({ objectMode: true, highWaterMark: 1 }),
    shared.fork().pipe(stalled()),
    shared.fork().toWebStream().getReader(),
  ];
  const failures = [finished(node), finished(piped), web.closed].map((end) => t.throwsAsync(end, TOO_SLOW));
  await shared.fork().done();
  await Promise.all(failures);
});

test('a subscriber that is cancelled at its start does not release the source for one that starts with it', async (t) => {
  const shared = _([1, 2]).broadcast();
  const [cancelled, values] = [
    shared.fork().done({ signal: AbortSignal.abort(boom) }),
    shared.fork().toArray(),
  ];
  await t.throwsAsync(cancelled, { is: boom });
  t.deepEqual(await values, [1, 2]);
});

test('a subscriber may fall just buffer items behind, and errors count', async (t) => {
  const lagging = async (...items: (number | Error)[]) => {
    const shared = streamOf(...items).broadcast({ buffer: 2 });
    const marked = shared.fork().errors((_error, push) => push(null, -1));
    const reader = marked[Symbol.asyncIterator]();
    await itemsOf(shared.fork());
    return coded(await itemsOf(_(reader)));
  };
  t.deepEqual(await lagging(1, boom), [1, -1]);
  t.deepEqual(await lagging(1, boom, 3), ['TOO_SLOW']);
});

test('with dropOldest, it goes on from the oldest item within buffer', async (t) => {
  const shared = _(range(5000)).broadcast({ buffer: 3, overflow: 'dropOldest' });
  const reader = shared.fork()[Symbol.asyncIterator]();
  t.is(await shared.fork().count().toPromise(), 5000);
  t.deepEqual(await _(reader).toArray(), [4997, 4998, 4999]);
});

test.serial('a subscriber that only awaits promises is never taken for slow', async (t) => {
  const { patience } = fairness;
  t.teardown(() => void (fairness.patience = patience));
  for (fairness.patience of [patience, 1]) {
    const shared = _(range(600)).broadcast({ buffer: 200 });
    const busy = async (n: number) => range(3000).length && n;
    const counts = [shared.fork(), shared.fork().mapAsync(busy).mapAsync(busy)].map((reader) =>
      reader.count().toPromise(),
    );
    t.deepEqual(await Promise.all(counts), [600, 600]);
  }
});

test.serial('nor is one whose steps each take long enough to be made to wait for a turn', async (t) => {
  const { patience } = fairness;
  t.teardown(() => void (fairness.patience = patience));
  fairness.patience = 1;
  const work = async (n: number) => {
    for (const end = Date.now() + 3; Date.now() < end;);
    return n;
  };
  const shared = _(range(8)).broadcast({ buffer: 2 });
  const long = range(6).reduce((reader) => reader.mapAsync(work), shared.fork());
  t.deepEqual(await Promise.all([shared.fork(), long].map((reader) => reader.count().toPromise())), [8, 8]);
});

test('a late joiner reads the replay at its own pace, which holds nobody up and is no lag', async (t) => {
  const input = _<number>();
  const shared = input.broadcast({ buffer: 2, replay: 5 });
  const live = record(shared.fork());
  for (const n of range(8)) input.write(n);
  input.writeError(boom);
  await turn();
  const late = shared.fork()[Symbol.asyncIterator]();
  input.write(8);
  input.end(9);
  while (!live.includes(_.nil)) await turn();
  t.deepEqual(live, [...range(8), boom, 8, 9, _.nil]);
  t.deepEqual(await _(late).toArray(), [3, 4, 5, 6, 7, 8, 9]);
});

test('after a fatal error, a new subscriber gets the replay and that error', async (t) => {
  const shared = _(async function* () {
    yield* [1, 2];
    throw boom;
  }).broadcast({ replay: 1 });
  await t.throwsAsync(shared.fork().toArray(), { is: boom });
  await turn();
  t.deepEqual(await itemsOf(shared.fork()), [2, boom]);
});

test('the source is released with the last subscriber, which an observer is not', async (t) => {
  const { stream, state } = resource();
  const shared = stream.broadcast({ replay: 3 });
  const observed = shared.observe().count().toPromise();
  await t.throwsAsync(
    shared.fork().forEach(() => Promise.reject(boom)),
    { is: boom },
  );
  t.deepEqual([state.isReleased, await observed], [true, 1]);
  t.deepEqual(coded(await itemsOf(shared.fork())), ['RELEASED']);
});

test.serial('it is read on for linger, and a subscriber that comes meanwhile keeps it', async (t) => {
  const clock = useClock(t);
  let isClosed = false;
  const shared = _.interval(10)
    .broadcast({ linger: 35, replay: 1 })
    .onDestroy(() => (isClosed = true));
  const first = shared.fork().take(1).toArray();
  await clock.tickAsync(35);
  t.deepEqual([await first, await shared.fork().take(1).toArray()], [[0], [2]]);
  await clock.tickAsync(34);
  t.false(isClosed);
  await clock.tickAsync(2);
  t.deepEqual([isClosed, clock.countTimers()], [true, 0]);
});

test('an endless source that lingers lets the event loop turn, until it is destroyed', async (t) => {
  const { stream, state } = resource();
  const shared = stream.broadcast({ linger: Infinity, buffer: 8 });
  await shared.fork().take(1).done();
  while (state.reads < 50) await turn();
  shared.destroy();
  t.deepEqual([state.isReleased, await shared.fork().toArray()], [true, []]);
});

test('an abort reaches the subscribers ahead of what they have yet to read', async (t) => {
  const [input, stop] = [_<number>(), new AbortController()];
  const shared = input.broadcast().abortOn(stop.signal);
  const [fast, slow] = [itemsOf(shared.fork()), shared.fork()[Symbol.asyncIterator]()];
  input.write(1);
  await turn();
  stop.abort(boom);
  t.deepEqual([await fast, await itemsOf(_(slow))], [[1, boom], [boom]]);
});

test('each subscriber runs wholly in its own context, and the source in none of theirs', async (t) => {
  const [storage, input, seen] = [
    new AsyncLocalStorage<string | undefined>(),
    _<number>(),
    new Set<string>(),
  ];
  const look = (name: string | undefined) => () => void seen.add(`${name} as ${storage.getStore()}`);
  const shared = storage.run('maker', () => input.tapAsync(look('source')).broadcast({ replay: 1 }));
  const subscribe = (name: string | undefined) =>
    storage.run(name, () => shared.fork().tap(look(name)).ratelimit(1, 1).tap(look(name)).done());
  const jobs = ['a', 'a', undefined, 'b', undefined].map(subscribe);
  await turn();
  storage.run('sender', () => input.write(1));
  jobs.push(subscribe('late'));
  storage.run('sender', () => (input.write(2), input.end(3)));
  await Promise.all(jobs);
  t.deepEqual([...seen].sort(), [
    'a as a',
    'b as b',
    'late as late',
    'source as maker',
    'undefined as undefined',
  ]);
});

test('a data listener sets it flowing', async (t) => {
  const [shared, seen] = [_([1, 2]).broadcast(), [] as number[]];
  await new Promise((resolve) => shared.on('data', (n) => seen.push(n)).on('end', resolve));
  t.deepEqual(seen, [1, 2]);
});

test('a wrong argument throws at the call', (t) => {
  for (const options of [{ buffer: 0 }, { overflow: 'wait' }, { replay: -1 }, { linger: NaN }])
    t.throws(() => _([]).broadcast(options as never), { code: 'STRATH_INVALID_ARGUMENT' });
});

test('the source is released if the only fork is closed before it has subscribed', async (t) => {
  const leavings = [
    (shared: _.Stream<unknown>) => shared.fork().destroy(),
    (shared: _.Stream<unknown>) => shared.take(0).toArray(),
    (shared: _.Stream<unknown>) =>
      shared.broadcast().fork().toArray({ signal: AbortSignal.abort() }).catch(String),
  ];
  for (const leave of leavings) {
    const closed = new Promise(
      (resolve) =>
        void leave(
          _()
            .onDestroy(() => resolve('closed'))
            .broadcast(),
        ),
    );
    t.is(await closed, 'closed');
  }
  const shared = _([1, 2]).broadcast();
  shared.fork().destroy();
  t.deepEqual(await shared.fork().toArray(), [1, 2]);
});

test('a slow subscriber that ends in each has its own handler told, and throws nothing', async (t) => {
  const shared = _(range(100)).broadcast({ buffer: 10 });
  const heard: unknown[] = [];
  const slow = shared
    .fork()
    .mapAsync(never)
    .errors((error) => heard.push((error as _.StrathError).code))
    .each(() => t.fail());
  await Promise.all([shared.fork().done(), slow.done()]);
  t.deepEqual(heard, [TOO_SLOW.code]);
});
