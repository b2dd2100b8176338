import { install } from '@sinonjs/fake-timers';
import test, { type ExecutionContext } from 'ava';
import { _, boom, range, record, streamOf, useClock } from '../../support';

type Timeline = [time: number, item: unknown][];

/** Feeds an operator on a fake clock, and gives what came out and when. */
function play(
  t: ExecutionContext,
  operator: (source: _.Stream<unknown>) => _.Stream<unknown>,
  input: Timeline,
) {
  const clock = useClock(t);
  const source = _();
  const output: Timeline = [];
  operator(source)
    .errors<unknown>((error, push) => push(null, error))
    .each((item) => output.push([Date.now(), item]))
    .done(() => output.push([Date.now(), _.nil]));
  for (const [time, item] of input)
    setTimeout(() => (item === boom ? source.writeError(item) : source.write(item)), time);
  clock.runAll();
  return output;
}

const { nil } = _;
const timelines: Record<string, [Parameters<typeof play>[1], input: Timeline, output: Timeline]> = {
  'throttle drops values for a while after each that it gives, and no errors': [
    _.throttle(10),
    [
      [0, 'a'],
      [5, boom],
      [9, 'b'],
      [10, 'c'],
      [19, 'd'],
      [25, 'e'],
      [26, nil],
    ],
    [
      [0, 'a'],
      [5, boom],
      [10, 'c'],
      [25, 'e'],
      [26, nil],
    ],
  ],
  'debounce gives a value after a quiet time, once': [
    _.debounce(10),
    [
      [0, 'a'],
      [9, 'b'],
      [12, boom],
      [30, 'c'],
      [99, nil],
    ],
    [
      [12, boom],
      [19, 'b'],
      [40, 'c'],
      [99, nil],
    ],
  ],
  'debounce gives a waiting value at once at the end': [
    _.debounce(1000),
    [
      [0, undefined],
      [1, nil],
    ],
    [
      [1, undefined],
      [1, nil],
    ],
  ],
  'debounce waits longer than setTimeout can': [_.debounce(2 ** 31 + 5), [[0, 'a']], [[2 ** 31 + 5, 'a']]],
  'ratelimit delays what is over the limit in any window': [
    _.ratelimit(2, 10),
    [
      [0, 'a'],
      [8, 'b'],
      [8, 'c'],
      [8, 'd'],
      [8, 'e'],
      [8, nil],
    ],
    [
      [0, 'a'],
      [8, 'b'],
      [10, 'c'],
      [18, 'd'],
      [20, 'e'],
      [20, nil],
    ],
  ],
  'ratelimit delays nothing under the limit, and does not count errors': [
    _.ratelimit(1, 10),
    [
      [0, 'a'],
      [1, boom],
      [10, 'b'],
      [50, 'c'],
      [51, nil],
    ],
    [
      [0, 'a'],
      [1, boom],
      [10, 'b'],
      [50, 'c'],
      [51, nil],
    ],
  ],
  'batchWithTimeOrCount gives a batch when it is full, when its time is up and at the end': [
    _.batchWithTimeOrCount(10, 2),
    [
      [0, 'a'],
      [1, 'b'],
      [5, 'c'],
      [6, boom],
      [40, 'd'],
      [41, nil],
    ],
    [
      [1, ['a', 'b']],
      [6, boom],
      [15, ['c']],
      [41, ['d']],
      [41, nil],
    ],
  ],
  'batchWithTimeOrCount with a negative time goes by count alone': [
    _.batchWithTimeOrCount(-1, 2),
    [
      [0, 'a'],
      [99, nil],
    ],
    [
      [99, ['a']],
      [99, nil],
    ],
  ],
};

for (const [title, [operator, input, output]] of Object.entries(timelines)) {
  test.serial(title, (t) => {
    t.deepEqual(play(t, operator, input), output);
  });
}

test.serial('a clock that is set back shuts neither throttle nor ratelimit', (t) => {
  const clock = useClock(t);
  clock.setSystemTime(1_000_000);
  const source = _<string>();
  const items = record(source.throttle(10).ratelimit(1, 10));
  source.write('a');
  clock.setSystemTime(0);
  source.write('b');
  clock.tick(10);
  t.deepEqual(items, ['a', 'b']);
});

test.serial('a clock that is set forward lets nothing more through ratelimit', (t) => {
  const { now } = Date;
  t.teardown(() => void (Date.now = now));
  const source = _<string>();
  const limited = source.ratelimit(1, 3_600_000);
  t.teardown(() => void limited.destroy());
  const items = record(limited);
  source.write('a');
  Date.now = () => now() + 86_400_000;
  source.write('b');
  t.deepEqual(items, ['a']);
});

test.serial('where only the timers are fake, ratelimit gives a whole window at each period', (t) => {
  const clock = install({ toFake: ['setTimeout', 'clearTimeout'] });
  t.teardown(() => clock.uninstall());
  const source = _<number>();
  const items = record(source.ratelimit(3, 60_000));
  for (const n of range(7)) {
    source.write(n);
    // Real time passes between the values.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
  }
  t.deepEqual(items.splice(0), [0, 1, 2]);
  clock.next();
  t.deepEqual(items.splice(0), [3, 4, 5]);
  clock.next();
  t.deepEqual(items, [6]);
});

test.serial('a stream that has ended or been destroyed leaves no timer', (t) => {
  const clock = useClock(t);
  record(_([1]).debounce(50));
  for (const operator of [_.debounce(50), _.batchWithTimeOrCount(50, 9), _.ratelimit(1, 50)]) {
    const source = _<number>();
    const stream = source.through<_.Stream<unknown>>(operator).resume();
    source.write(1);
    source.write(2);
    t.is(clock.countTimers(), 1);
    stream.destroy();
    t.is(clock.countTimers(), 0);
  }
});

test.serial('ratelimit wants a count of at least 1', (t) => {
  t.throws(() => _([]).ratelimit(0, 10), { message: 'ratelimit: count must be at least 1, got 0' });
});

test.serial('latest gives the newest value whenever one is wanted, and waits only for the first', (t) => {
  const source = _<number>();
  const latest = source.latest();
  const pulled: unknown[] = [];
  const pull = () => latest.pull((_error, value) => pulled.push(value));
  pull();
  t.deepEqual(pulled, []);
  for (const n of [1, 2, 3]) t.true(source.write(n));
  pull();
  pull();
  source.end();
  pull();
  pull();
  t.deepEqual(pulled, [1, 3, 3, 3, nil]);
});

test.serial('latest keeps each error once, and gives nothing for an empty stream', (t) => {
  t.deepEqual(record(_.latest(streamOf(1, boom, 2))), [boom, 2, nil]);
  t.deepEqual(record(_.latest([])), [nil]);
});

test.serial('latest lets the event loop turn for a reader that never waits', (t) => {
  const clock = useClock(t);
  const source = _<number>();
  const items = record(source.latest().uniq().take(2));
  source.write(1);
  source.write(2);
  t.deepEqual(items, [1]);
  clock.runAll();
  t.deepEqual(items, [1, 2, nil]);
});
