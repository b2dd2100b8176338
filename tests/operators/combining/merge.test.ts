import test from 'ava';
import { _, boom, range, record, streamOf, useClock } from '../../support';
import { failure, refusing, testCases } from '../../support/cases';

const notStream = failure('EXPECTED_STREAM', 'Expected Stream, got number', { value: 7 });

testCases({
  'merge takes turns among synchronous sources': [
    ['merge'],
    [[1, 2, 3], [], ['a', 'b']],
    [1, 'a', 2, 'b', 3],
  ],
  'merge passes errors, and refuses what is no source': [['merge'], [boom, 7, [1]], [boom, notStream, 1]],
  'merge of nothing is nothing': [['merge'], [], []],
  'mergeWithLimit opens a source when another has ended': [
    ['mergeWithLimit', 2],
    [[1, 2], ['a', 'b'], ['z']],
    [1, 'a', 2, 'b', 'z'],
  ],
  'mergeWithLimit(1) is a sequence': [
    ['mergeWithLimit', 1],
    [[1, 2], boom, ['a']],
    [1, 2, boom, 'a'],
  ],
  'parallel keeps the order of the sources': [
    ['parallel', 2],
    [[1, 2], [], ['a'], ['z']],
    [1, 2, 'a', 'z'],
  ],
  'parallel passes errors, and refuses what is no source': [
    ['parallel', Infinity],
    [boom, 7, [1]],
    [boom, notStream, 1],
  ],
  'zip ends with the other side': [['zip', ['a']], [1, 2], [[1, 'a']]],
  'zip ends with this side, and passes errors': [
    ['zip', ['a', 'b', 'c']],
    [1, boom, 2],
    [[1, 'a'], boom, [2, 'b']],
  ],
  'zipAll takes any number of sides': [
    [
      'zipAll',
      [
        ['a', 'b'],
        [true, false, true],
      ],
    ],
    [1, 2, 3],
    [
      [1, 'a', true],
      [2, 'b', false],
    ],
  ],
  'zipAll with no other side wraps each value': [['zipAll', []], [1], [[1]]],
  'zipAll0 zips its items': [
    ['zipAll0'],
    [[1, 2], boom, 7, [undefined, 'b']],
    [boom, notStream, [1, undefined], [2, 'b']],
  ],
  'zipAll0 of nothing is nothing': [['zipAll0'], [], []],
});

/** Jobs that each give their duration after it has passed, and a count of the most that ran at once. */
function jobs(...durations: number[]) {
  const running = { now: 0, most: 0 };
  const job = _.wrapCallback((duration: number, callback: (error: unknown, result: number) => void) => {
    running.most = Math.max(running.most, ++running.now);
    setTimeout(() => {
      running.now--;
      callback(duration === 13 ? boom : null, duration);
    }, duration);
  });
  return { running, streams: _(durations).map(job) };
}

const joins: [
  string,
  (streams: _.Stream<_.Stream<number>>) => _.Stream<number>,
  unknown[],
  most: number,
  time: number,
][] = [
  ['merge', _.merge, [10, boom, 20, 40], 4, 40],
  ['mergeWithLimit', _.mergeWithLimit(2), [10, boom, 40, 20], 2, 43],
  ['parallel', _.parallel(2), [40, 10, boom, 20], 2, 60],
];

for (const [name, join, output, most, time] of joins) {
  test.serial(`${name} runs ${most} jobs at once`, (t) => {
    const clock = useClock(t);
    const { running, streams } = jobs(40, 10, 13, 20);
    const items = record(join(streams));
    t.is(clock.runAll(), time);
    t.deepEqual(items, [...output, _.nil]);
    t.is(running.most, most);
  });

  test(`${name} takes sources that come late, and ends after the last`, (t) => {
    const [outer, inner] = [_<_.Stream<number>>(), _<number>()];
    const items = record(join(outer));
    outer.write(_([1]));
    outer.write(inner);
    outer.end();
    inner.write(2);
    t.deepEqual(items, [1, 2]);
    inner.end();
    t.deepEqual(items, [1, 2, _.nil]);
  });

  test(`${name} reads no further than its reader`, (t) => {
    const seen: number[] = [];
    record(join(_([_(range(9)).tap((n) => seen.push(n))])).take(2));
    t.deepEqual(seen, [0, 1]);
  });
}

test('a limit must be a positive number', (t) => {
  for (const name of ['parallel', 'mergeWithLimit'] as const) {
    for (const limit of [0, -1, NaN, '2', undefined]) {
      const message = new RegExp(`^${name}: limit must be a positive number, got "?${String(limit)}`);
      t.throws(() => _([[1]])[name](limit as never), { code: 'STRATH_INVALID_ARGUMENT', message });
    }
  }
});

test('merge opens at most 1,024 synchronous sources ahead', (t) => {
  let opened = 0;
  record(
    _(range(5000))
      .map(() => [opened++])
      .merge()
      .head(),
  );
  t.is(opened, 1024);
  t.deepEqual(_(range(5000)).map(_.of).merge().toArraySync(), range(5000));
});

test("merge keeps every source's turn after a consumer's exception", (t) => {
  const seen: unknown[] = [];
  const merged = _([
    [1, 2],
    ['a', 'b'],
  ]).merge<unknown>();
  t.throws(() => merged.each(refusing(1, boom, (value: unknown) => seen.push(value))), { is: boom });
  merged.resume();
  t.deepEqual(seen, ['a', 2, 'b']);
});

test('parallel holds at most 256 items of a source that waits', (t) => {
  const front = _<number>();
  let read = 0;
  const items = record(_([front, _(range(1000)).tap(() => read++)]).parallel(2));
  t.is(read, 256);
  front.end();
  t.deepEqual(items, [...range(1000), _.nil]);
});

test('parallel reads past its bound where the front source is a sibling fork', (t) => {
  const source = _(range(1000));
  t.deepEqual(_([source.fork(), source.fork()]).parallel(2).toArraySync(), [...range(1000), ...range(1000)]);
});

test('parallel gives held items no faster than they are wanted', (t) => {
  const front = _<number>();
  const joined = _([front, streamOf(1, boom, 2)]).parallel(2);
  const pulled: unknown[] = [];
  const pull = () => joined.pull((error: unknown, value) => pulled.push(error ?? value));
  pull();
  front.end();
  t.deepEqual(pulled, [1]);
  range(3).forEach(pull);
  t.deepEqual(pulled, [1, boom, 2, _.nil]);
});

test('zip waits for the slower side, and takes one value from each', (t) => {
  const slow = _<string>();
  const read: number[] = [];
  const items = record(
    _([1, 2, 3])
      .tap((n) => read.push(n))
      .zip(slow),
  );
  t.deepEqual([items, read], [[], [1]]);
  slow.write('a');
  t.deepEqual([items, read], [[[1, 'a']], [1, 2]]);
});

test('zip pairs a stream with its own fork or observer', (t) => {
  const [forked, observed] = [_([1, 2, 3]), _([1, 2, 3])];
  t.deepEqual(forked.fork().zip(forked.fork()).toArraySync(), [
    [1, 1],
    [2, 2],
    [3, 3],
  ]);
  t.deepEqual(observed.observe().zip(observed).toArraySync(), [
    [1, 1],
    [2, 2],
    [3, 3],
  ]);
});
