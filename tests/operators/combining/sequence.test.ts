import test from 'ava';
import { _, boom, range, record, streamOf } from '../../support';
import { failure, refusing, testCases } from '../../support/cases';

const notStream = (value: unknown) =>
  failure('EXPECTED_STREAM', `Expected Stream, got ${typeof value}`, { value });
const CONSUMED = { code: 'STRATH_ALREADY_CONSUMED' };

function taken() {
  const stream = _([1]);
  stream.map(String);
  return stream;
}

testCases({
  'sequence opens one level of arrays': [['sequence'], [[1, [2]], [], boom, [3]], [1, [2], boom, 3]],
  'series refuses numbers, text and functions': [
    ['series'],
    [7, 'ab', Number, [1]],
    [notStream(7), notStream('ab'), notStream(Number), 1],
  ],
  'sequence stops an inner array at nil': [['sequence'], [[1, _.nil, 2], [3]], [1, 3]],
  'flatMap reads each stream with its errors': [
    ['flatMap', (n: number) => streamOf(n, boom)],
    [1, 2],
    [1, boom, 2, boom],
  ],
  'flatMap turns a throw into an error and goes on': [
    ['flatMap', refusing(1, boom, _.of)],
    [1, 2],
    [boom, 2],
  ],
  'flatMap refuses a result that is no source': [['flatMap', () => null], [1], [notStream(null)]],
  'flatMap ends at a result of nil': [['flatMap', (n: number) => (n > 1 ? _.nil : [n])], [1, 2, 0], [1]],
  'flatMap takes a constant': [
    ['flatMap', ['a', 'b']],
    [1, 2],
    ['a', 'b', 'a', 'b'],
  ],
  'flatMap takes _ itself': [
    ['flatMap', _],
    [[1], new Set([2])],
    [1, 2],
  ],
  'flatten opens arrays to any depth, and no other iterable': [
    ['flatten'],
    [1, [[2, []], [[3]]], boom, 'ab', new Set([4])],
    [1, 2, 3, boom, 'ab', new Set([4])],
  ],
  'flatFilter goes by the first value of each test': [
    ['flatFilter', (n: number) => _([n % 2, true])],
    [1, 2, 3],
    [1, 3],
  ],
  'flatFilter reports a test that is empty': [
    ['flatFilter', (n: number) => _(range(n))],
    [0, 1],
    [failure('EMPTY_TEST', 'Stream returned by function was empty.')],
  ],
  "flatFilter passes a test's errors and throws": [
    ['flatFilter', refusing(1, boom, () => streamOf(boom, true))],
    [1, 2],
    [boom, boom, 2],
  ],
  'concat gives this stream first': [
    ['concat', [3, [4]]],
    [1, boom, 2],
    [1, boom, 2, 3, [4]],
  ],
  'concat takes a generator': [
    ['concat', (push: _.Push<never>) => [push(boom), push(null, _.nil)]],
    [],
    [boom],
  ],
  'append adds one value, also an array': [['append', [2]], [1], [1, [2]]],
  'append adds undefined': [['append', undefined], [], [undefined]],
  'otherwise leaves a stream that has a value': [
    ['otherwise', [9]],
    [undefined, boom, 2],
    [undefined, boom, 2],
  ],
  'otherwise follows a stream of only errors': [['otherwise', [9]], [boom], [boom, 9]],
  'otherwise calls a function for its fallback': [['otherwise', () => _([9])], [], [9]],
  'otherwise does not call it without need': [['otherwise', refusing(undefined, boom, () => [])], [1], [1]],
  'otherwise turns its throw into an error': [['otherwise', refusing(undefined, boom, () => [])], [], [boom]],
});

test('sequence starts a stream only when the one before has ended', (t) => {
  const first = _<number>();
  const started: number[] = [];
  const items = record(_([first, _([2]).tap((n) => started.push(n))]).sequence());
  first.write(1);
  t.deepEqual([items, started], [[1], []]);
  first.end();
  t.deepEqual(items, [1, 2, _.nil]);
});

test('flatten opens streams and arrays within one another, as they come', (t) => {
  const late = _();
  const items = record(_<unknown>([_([[1, _([2])]]), [late, 5]]).flatten());
  late.write([3, streamOf(boom, 4)]);
  t.deepEqual(items, [1, 2, 3, boom, 4]);
  late.end();
  t.deepEqual(items.slice(5), [5, _.nil]);
});

test('an inner stream that has a reader is an error, and the rest goes on', (t) => {
  t.like(record(_([taken(), _([2])]).sequence()), [CONSUMED, 2, _.nil]);
  t.like(record(_([taken(), _([2])]).flatten()), [CONSUMED, 2, _.nil]);
  t.like(record(_([0]).concat(taken())), [0, CONSUMED, _.nil]);
});

test('concat refuses what is no source, at the call', (t) => {
  t.throws(() => _([]).concat(4 as never), { instanceOf: TypeError, code: 'STRATH_INVALID_SOURCE' });
});

test('a header and the rest can be read from one stream', (t) => {
  const rows = _(['name', 'ash', 'fir']);
  const records = rows
    .take(1)
    .collect()
    .flatMap(([header]) => rows.map((row) => `${header ?? ''}=${row}`));
  t.deepEqual(record(records), ['name=ash', 'name=fir', _.nil]);
  const numbers = _([1, 2, 3]);
  t.deepEqual(record(numbers.take(1).map(String).concat(numbers)), ['1', 2, 3, _.nil]);
});

test('a stream that has handed over keeps its observers, and so do its parts', (t) => {
  const [first, second] = [_<number>(), _<number>()];
  const both = first.concat(second);
  const items = record(both);
  first.write(1);
  const seen = [both, first, second].map((stream) => record(stream.observe()));
  first.end(2);
  second.end(3);
  t.deepEqual(items, [1, 2, 3, _.nil]);
  t.deepEqual(seen, [
    [2, 3, _.nil],
    [2, _.nil],
    [3, _.nil],
  ]);
});

test('an inner stream that is itself a concat can be observed and destroyed alone', (t) => {
  const innermost = _<number>();
  const inner = innermost.concat([2]);
  const items = record(inner.concat([3]));
  const seen = record(inner.observe());
  innermost.write(1);
  inner.destroy();
  t.deepEqual(
    [items, seen],
    [
      [1, 3, _.nil],
      [1, _.nil],
    ],
  );
});

test('a write to a joined stream is an item of it', (t) => {
  for (const stream of [
    _<number>().concat([]),
    _<number[]>().sequence(),
    _<number[]>().merge(),
    _<number>().through(_<number>()),
  ]) {
    stream.write(1);
    t.deepEqual(record(stream), [1]);
  }
});

test('long chains and deep recursion fit on the stack', (t) => {
  const depth = 20_000;
  const appended = range(depth).reduce((stream, n) => stream.append(n), _<number>([]));
  t.deepEqual(appended.toArraySync(), range(depth));
  const descend = (n: number): _.Stream<number> =>
    _([n]).flatMap((left) => (left > 0 ? descend(left - 1) : [0]));
  t.deepEqual(descend(depth).toArraySync(), [0]);
  const mapped = range(depth).reduce((stream) => stream.map((n) => n + 1), streamOf(0, boom));
  t.deepEqual(record(mapped), [depth, boom, _.nil]);
  const nested = range(depth).reduce<unknown[]>((inner) => [inner], [1]);
  t.deepEqual(_(nested).flatten().toArraySync(), [1]);
});
