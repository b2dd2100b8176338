// Who closes what, as docs/guide.md gives it. tests/real/leaks.test.ts has every way of stopping.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import test from 'ava';
import {
  _,
  boom,
  catchLateThrows,
  catchWarnings,
  coded,
  fail,
  range,
  record,
  resource,
  turn,
} from '../support';

test('an early finish releases a turn later, unless the source has a new reader by then', async (t) => {
  const { stream, state } = resource();
  t.deepEqual(
    [record(stream.take(1)), record(stream.take(1))],
    [
      [0, _.nil],
      [1, _.nil],
    ],
  );
  stream.pull(() => {});
  await turn();
  t.false(state.isReleased);
  record(stream.take(1));
  await turn();
  t.true(state.isReleased);
});

test('a released source gives every later reader an error that names the way out', async (t) => {
  const { stream } = resource();
  record(stream.find(Boolean));
  await turn();
  await t.throwsAsync(stream.toArray(), { message: /released by find\. .*keepOpen\(\)/ });
  t.deepEqual(coded(record(stream.fork())), ['RELEASED', _.nil]);
});

test('a chain with nothing to close, or one that is kept open, stays readable', async (t) => {
  const { stream, state } = resource();
  const sources = [_(range(9)).map(Number), stream.keepOpen()];
  for (const source of sources) record(source.take(1));
  await turn();
  for (const source of sources) t.deepEqual(record(source.take(1)), [1, _.nil]);
  stream.destroy();
  t.true(state.isReleased);
});

test('a stream that is resumed by hand after an early finish is not released', async (t) => {
  let isClosed = false;
  const input = _<number>().onDestroy(() => (isClosed = true));
  record(input.take(1));
  input.write(1);
  input.resume();
  await turn();
  t.false(isClosed);
});

test('the streams that were handed to a stage go with it, started or not', (t) => {
  const joins: ((first: _.Stream<number>, waiting: _.Stream<number>) => _.Stream<unknown>)[] = [
    (first, waiting) => first.concat(waiting),
    (first, waiting) => first.otherwise(waiting),
    (first, waiting) => first.zip(waiting),
    (first, waiting) => _([first, waiting]).sequence(),
    (first, waiting) => _([first, waiting]).parallel(1),
    (first, waiting) => _([first, waiting]).buffer(2).mergeWithLimit(1),
    (first, waiting) =>
      _([first, waiting])
        .peek(2, () => {})
        .sequence(),
    (first, waiting) => _([first, [waiting]]).flatten(),
  ];
  for (const join of joins) {
    const { stream, state } = resource();
    const joined = join(_(), stream);
    record(joined);
    joined.destroy();
    t.true(state.isReleased, String(join));
  }
});

test('a push that a release has overtaken is ignored, and a stream handed over then is released', async (t) => {
  const { stream: late, state } = resource();
  let finish = () => {};
  const stream = _<number>((push, next) => (finish = () => (push(null, 1), next(late))));
  const items = record(stream);
  stream.destroy();
  finish();
  await turn();
  t.deepEqual([items, state.isReleased], [[_.nil], true]);
});

test.serial('a clean-up runs once, and its failure neither spreads nor vanishes', async (t) => {
  const warnings = catchWarnings(t);
  t.deepEqual(record(_([1]).onDestroy(fail)), [1, boom, _.nil]);
  const { stream, state } = resource();
  const chain = stream
    .map(String)
    .onDestroy(fail)
    .onDestroy(() => Promise.reject(boom));
  chain.map(String).destroy().destroy();
  chain.onDestroy(fail);
  await turn();
  t.deepEqual([warnings, state.isReleased], [[boom, boom, boom], true]);
});

test.serial("a release goes on to its end whatever the other forks' consumers throw", async (t) => {
  const thrown = catchLateThrows(t);
  const source = _([1]);
  const [idle, ...careless] = range(3).map(() => source.fork());
  for (const fork of careless) fork.take(1).toArray(fail);
  t.notThrows(() => idle?.destroy());
  await turn();
  t.not(thrown.length, 0);
});

test('await using destroys a stream', async (t) => {
  const { stream, state } = resource();
  await stream[Symbol.asyncDispose]();
  t.true(state.isReleased);
});

test('what a live stream has finished with can be collected', async (t) => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const joins = [_.sequence(), _.merge(), _.parallel(4), _.switchMap(_), _.flatten()] as ((
    source: _.Stream<never>,
  ) => _.Stream<unknown>)[];
  for (const join of joins) {
    const input = _<_.Stream<object>>();
    join(input as _.Stream<never>).resume();
    const sent = range(20).flatMap(() => {
      const value = {};
      const inner = _.of(value).concat([]);
      input.write(inner);
      return [new WeakRef(value), new WeakRef(inner)];
    });
    await turn();
    collect();
    t.deepEqual(
      sent.slice(0, -2).filter((reference) => reference.deref()),
      [],
    );
    input.end();
  }
});

test('tail recursion keeps no finished level', async (t) => {
  setFlagsFromString('--expose-gc');
  const levels: WeakRef<object>[] = [];
  const last = _<never>();
  const descend = (depth: number): _.Stream<never> => {
    const level =
      depth === 20
        ? last
        : _.wrapAsync(() => depth)()
            .map((n) => n + 1)
            .flatMap(descend);
    levels.push(new WeakRef(level));
    return level;
  };
  record(descend(0));
  while (levels.length <= 20) await turn();
  await turn();
  (runInNewContext('gc') as () => void)();
  t.deepEqual(
    levels.slice(1, -2).filter((level) => level.deref()),
    [],
  );
  last.end();
});

test('an abort or a failed destroy reaches the observers upstream, and a rejection only ends them', async (t) => {
  const stops: [stop: (stream: _.Stream<unknown>) => unknown, seen: unknown[]][] = [
    [(stream) => t.throwsAsync(stream.done({ signal: AbortSignal.abort(boom) })), [boom, _.nil]],
    [(stream) => stream.map(String).destroy(boom), [boom, _.nil]],
    [(stream) => t.throwsAsync(stream.map(fail).done()), [0, _.nil]],
    [(stream) => t.throwsAsync(stream.tap(() => stream.writeError(boom)).done()), [0, boom, _.nil]],
  ];
  for (const [stop, seen] of stops) {
    const { stream } = resource();
    const items = record(stream.observe());
    await stop(stream);
    t.deepEqual(items, seen);
  }
});
