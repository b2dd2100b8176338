import test from 'ava';
import { _, boom, coded, fail, range, record, resource, streamOf, turn, useClock } from '../../support';
import { failure, testCases } from '../../support/cases';

const badItem = (message: string, value: unknown) => failure('BAD_ITEM', message, { value });

testCases({
  'sum refuses what is no number': [
    ['sum'],
    [1, '2', 3],
    [badItem('sum: expected a number, got "2"', '2'), 4],
  ],
  'omit treats __proto__ and numbers as keys': [
    ['omit', [0]],
    [{ 0: 1, ['__proto__']: 2 }],
    [{ ['__proto__']: 2 }],
  ],
  'assign refuses a promise': [
    ['assign', async () => ({})],
    [{}],
    [badItem('assign: expected its callback to give an object that is no promise, got an object', {})],
  ],
  'assert carries the value': [
    ['assert', Boolean],
    [0],
    [failure('ASSERTION', 'assert: 0 failed the test', { value: 0 })],
  ],
  'peek keeps its values when the callback throws': [
    ['peek', 1, fail],
    [1, 2],
    [boom, 1, 2],
  ],
  'batchBy takes a name, and NaN as a key': [
    ['batchBy', 'k'],
    [{ k: NaN }, { k: NaN }],
    [[{ k: NaN }, { k: NaN }]],
  ],
  'batchByWeight refuses a negative weight': [
    ['batchByWeight', 5, Number],
    [1, -1],
    [badItem('batchByWeight: expected a weight from 0, got -1', -1), [1]],
  ],
  'switchMap turns a throw into an error': [['switchMap', fail], [1], [boom]],
  'switchMap ends at nil': [['switchMap', () => _.nil], [1, boom], []],
  'switchMap refuses what is no source': [
    ['switchMap', Number],
    [1],
    [failure('EXPECTED_STREAM', 'Expected Stream, got number', { value: 1 })],
  ],
  'combineLatest ends when a source has no value': [['combineLatest'], [[1, 2], []], []],
});

/** Writes 0 to 5 and an error while the reader is away, and gives what it then gets. */
function overflowing(options: _.BufferOptions) {
  const input = _<number>();
  const buffered = input.buffer(2, options);
  buffered.pull(() => {});
  for (const item of [0, 1, boom, 2, 3, 4, 5]) {
    if (item instanceof Error) input.writeError(item);
    else input.write(item);
  }
  input.end();
  return record(buffered).slice(0, -1);
}

test('buffer drops only when it is told to, and never an error', (t) => {
  t.deepEqual(overflowing({}), [1, boom, 2, 3, 4, 5]);
  t.deepEqual(overflowing({ overflow: 'dropOldest' }), [boom, 4, 5]);
  t.deepEqual(overflowing({ overflow: 'dropNewest' }), [1, boom, 2]);
  t.deepEqual(overflowing({ overflow: 'dropNewest', order: 'lifo' }), [2, boom, 1]);
  t.like(overflowing({ overflow: 'error' }), [1, boom, 2, { code: 'STRATH_BUFFER_OVERFLOW', dropped: 3 }]);
});

test('buffer reads ahead by its size, from the first demand', (t) => {
  const { stream, state } = resource();
  const buffered = stream.buffer(3);
  t.is(state.reads, 0);
  buffered.pull(() => {});
  t.is(state.reads, 4);
});

test('switchMap cancels the old source at once, and ends after the last', (t) => {
  const [input, first, second] = [_<_.Stream<string>>(), _<string>(), _<string>()];
  const items = record(input.switchMap((inner) => inner));
  input.write(first);
  first.write('a');
  input.end(second);
  t.true(first.destroyed);
  second.end('b');
  t.deepEqual(items, ['a', 'b', _.nil]);
});

test('takeUntil ends at a value, a promise or a signal, and passes a failure', async (t) => {
  const controller = new AbortController();
  const notifiers = [
    _.of(1),
    Promise.resolve(),
    AbortSignal.abort(),
    controller.signal,
    _.fromError(boom),
    _.empty(),
  ];
  const results = notifiers.map((notifier) => record(_().takeUntil(notifier)));
  controller.abort();
  await turn();
  await turn();
  t.deepEqual(results, [[_.nil], [_.nil], [_.nil], [_.nil], [boom, _.nil], []]);
});

test.serial('timeout counts only the time in which an item is wanted, anew for each', (t) => {
  const clock = useClock(t);
  const input = _<number>();
  const limited = input.timeout(10);
  limited.pull(() => {});
  input.write(0);
  clock.tick(100);
  const items = record(limited);
  clock.tick(9);
  input.writeError(boom);
  clock.tick(9);
  t.deepEqual(items, [boom]);
  clock.tick(1);
  t.deepEqual(coded(items), [boom, 'TIMEOUT', _.nil]);
  t.is(input.timeout(Infinity), input);
});

test.serial('progress reports every so often, and once more at the end', (t) => {
  const clock = useClock(t);
  const reports: _.Progress[] = [];
  const slow = _(range(5)).tap(() => clock.tick(100));
  record(slow.progress({ total: 5, every: 200, report: (report) => reports.push(report) }));
  t.deepEqual(reports, [
    { count: 2, total: 5, rate: 10, remaining: 300 },
    { count: 4, total: 5, rate: 10, remaining: 100 },
    { count: 5, total: 5, rate: 10, remaining: 0 },
  ]);
});

test('progress reports last after an early finish too, and a throw loses no value', async (t) => {
  const counts: number[] = [];
  record(
    _(range(9))
      .progress({ every: 1e6, report: ({ count }) => counts.push(count) })
      .take(2),
  );
  await turn();
  t.deepEqual(counts, [2]);
  t.deepEqual(record(_([1]).progress({ every: 0, report: fail })), [boom, 1, boom, _.nil]);
});

test.serial('progress draws only on a terminal', (t) => {
  const clock = useClock(t);
  const drawn = (isTTY: boolean, total?: number) => {
    const lines: string[] = [];
    const original = Object.getOwnPropertyDescriptor(process, 'stderr') as PropertyDescriptor;
    Object.defineProperty(process, 'stderr', { value: { isTTY, write: (text: string) => lines.push(text) } });
    record(
      _([1, 2])
        .tap(() => clock.tick(1000))
        .progress({ total }),
    );
    Object.defineProperty(process, 'stderr', original);
    return lines;
  };
  t.deepEqual(drawn(false, 2), []);
  t.deepEqual(drawn(true).at(-1), '\r2, 1.0/s\x1b[K\n');
  t.deepEqual(drawn(true, 2)[0], '\r[##########----------] 50% 1/2, 1.0/s, 1 s left\x1b[K');
});

test('streams keep the laws of Fantasy Land that they claim', (t) => {
  const Kind = _().constructor as unknown as typeof _;
  const one = () => Kind['fantasy-land/of'](1);
  const results = [
    one()['fantasy-land/map']((n) => n + 1),
    one()['fantasy-land/chain']((n) => _([n, n])),
    one()['fantasy-land/ap'](_.of(String)),
    one()['fantasy-land/filter'](() => false),
    Kind['fantasy-land/empty']()['fantasy-land/concat'](one()),
    _['fantasy-land/zero']()['fantasy-land/alt'](one()),
  ];
  t.deepEqual(
    results.map((stream) => stream.toArraySync()),
    [[2], [1, 1], ['1'], [], [1], [1]],
  );
});

test("use gives every stream of the new _ the methods, and leaves the old one's alone", (t) => {
  const mine = _.use(
    {
      twice(this: _.Stream<unknown>) {
        return this.flatMap((value) => [value, value]);
      },
      kind: 'mine',
    },
    {
      pair() {
        return this([1, 2]);
      },
      version: 2,
    },
  );
  const more = mine.use({ kind: 'more' }) as unknown as typeof mine;
  const old = streamOf(1);
  const made = [
    mine([1]).map(String),
    mine.of(1),
    mine.pair(),
    mine.take(1, [1]),
    mine(old),
    mine.wrapAsync(Number)(1),
    mine([1]).partition(Boolean)[0],
    more.pair(),
  ];
  const kindOf = (stream: object): unknown => Reflect.get(stream, 'kind');
  t.deepEqual([...made, old, _([])].map(kindOf), [
    ...range(7).map(() => 'mine'),
    'more',
    undefined,
    undefined,
  ]);
  t.deepEqual(
    more([1])
      .through((stream) => mine.twice(stream))
      .toArraySync(),
    [1, 1],
  );
  t.deepEqual([mine.version, mine.nil, mine.setImmediate, 'twice' in _], [2, _.nil, _.setImmediate, false]);
});

const wrongCalls: Record<string, unknown[][]> = {
  range: [
    ['1', 2],
    [0, NaN],
    [0, 1, { step: 0 }],
  ],
  iterate: [[1, 2]],
  repeatedly: [[1]],
  interval: [[-1]],
  unfold: [
    [0, 1],
    [0, fail, { timeout: '1' }],
  ],
  retry: [[1], [fail, { attempts: 0 }], [fail, { delay: -1 }], [fail, { when: 1 }]],
  defer: [[[]]],
  wrapAsync: [[1]],
  use: [[1], [{}, 1]],
};
const wrongMethodCalls: Record<string, unknown[][]> = {
  mapAsync: [[1], [fail, 4], [fail, { concurrency: 0 }], [fail, { ordered: 0 }], [fail, { retry: 3 }]],
  forEach: [[1], [fail, { signal: 1 }]],
  reduceAsync: [[0, 1]],
  toArray: [[1], [{ signal: {} }]],
  pipeTo: [[{}], [_(), { end: 0 }]],
  pipe: [[{}]],
  abortOn: [[{}]],
  onDestroy: [[1]],
  subscribe: [[1]],
  diverge: [[0], [Infinity]],
  partition: [['key']],
  demux: [[null]],
  tee: [[1]],
  replay: [[-1]],
  mergeSorted: [[]],
  switchMap: [[]],
  buffer: [[0], [1, { overflow: 'drop' }], [1, { order: 'random' }]],
  takeWhile: [[]],
  dropWhile: [[]],
  takeUntil: [[5]],
  timeout: [['5']],
  peek: [[0, fail], [1]],
  omit: [['key']],
  assign: [[{}]],
  assert: [[true], [fail, { message: 1 }]],
  window: [[1.5], [Infinity], [2, { step: 0 }]],
  batchBy: [[]],
  batchByWeight: [[0, Number], [1]],
  uniqOn: [[], ['id', { max: 0 }]],
  sortWithin: [[0, fail], [1]],
  reduceBy: [['id', 0, fail]],
  some: [[]],
  ap: [[1]],
  zipEach: [[1]],
  progress: [[{ total: -1 }], [{ report: 1 }]],
  decode: [[{ encoding: 'klingon' }]],
  lines: [[{ maxLength: 0 }]],
  join: [[]],
  replace: [
    ['', 'x'],
    ['a', 1],
    ['a', "$'"],
  ],
  match: [['a']],
  dropUntil: [[''], ['a', { inclusive: 1 }]],
  splitBytes: [[''], [1]],
  rechunk: [[0]],
};

test('a wrong argument throws at the call, names the operator, and leaves the source readable', (t) => {
  for (const calls of [wrongCalls, wrongMethodCalls]) {
    for (const [name, lists] of Object.entries(calls)) {
      for (const list of lists) {
        const source = _([1]);
        const owner: object = calls === wrongCalls ? _ : source;
        const call = (): unknown => Reflect.apply(Reflect.get(owner, name) as () => unknown, owner, list);
        t.throws(call, {
          name: 'TypeError',
          code: 'STRATH_INVALID_ARGUMENT',
          message: new RegExp(`^${name}: .* must be .*, got `),
        });
        t.deepEqual(source.toArraySync(), [1]);
      }
    }
  }
});

test('sortWithin reports a comparison that fails while it empties', (t) => {
  let isEmptying = false;
  const source = _<number>();
  const items = record(source.sortWithin(10, (a, b) => (isEmptying ? fail() : a - b)));
  for (const n of [1, 2, 3]) source.write(n);
  isEmptying = true;
  source.end();
  t.deepEqual(items, [boom, 1, 2, 3, _.nil]);
});

test('of the comparisons that fail for one value, sortWithin reports the first', (t) => {
  let failures = -1;
  const source = _<number>();
  const compare = (a: number, b: number) => {
    if (failures < 0) return a - b;
    throw new Error(String(failures++));
  };
  const items = record(source.sortWithin(10, compare));
  for (const n of range(7)) source.write(n);
  failures = 0;
  source.end();
  t.deepEqual(items[0], new Error('0'));
});
