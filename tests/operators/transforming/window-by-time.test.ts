import test from 'ava';
import fc from 'fast-check';
import { _, boom, coded, fail, range, record, resource, streamOf } from '../../support';
import { seeded } from '../../support/properties';

type Shape = { size: number; step?: number; lateness?: number } | { gap: number; lateness?: number };

/** The windows of values that are their own times, each as its bounds and values, and the codes of errors. */
function windowsOf(times: unknown[], shape: Shape) {
  const windows = streamOf(...times).windowByTime({ time: (time) => time as number, ...shape });
  return coded(
    record(windows.map(({ start, end, values }) => `${start}..${end}: ${values.join(' ')}`)),
  ).slice(0, -1);
}

test('tumbling windows are aligned to 0, leave out their end, and are never empty', (t) => {
  t.deepEqual(windowsOf([-11, -1, 0, 9, 10, 45], { size: 10 }), [
    '-20..-10: -11',
    '-10..0: -1',
    '0..10: 0 9',
    '10..20: 10',
    '40..50: 45',
  ]);
  t.deepEqual(windowsOf([], { size: 10 }), []);
  t.deepEqual(_([-0]).windowByTime({ time: Number, size: 1 }).pluck('start').toArraySync(), [0]);
});

test('sliding windows overlap, or leave gaps whose values are dropped', (t) => {
  t.deepEqual(windowsOf([1, 6], { size: 10, step: 5 }), ['-5..5: 1', '0..10: 1 6', '5..15: 6']);
  t.deepEqual(windowsOf([1, 6, 11, 7], { size: 2, step: 10 }), ['0..2: 1', '10..12: 11']);
});

test('a size that is a fraction puts each value in just one window', (t) => {
  const times = range(2000).map((n) => n / 100);
  const windows = _(times).windowByTime({ time: Number, size: 0.1 }).toArraySync();
  t.deepEqual(
    windows.flatMap(({ values }) => values),
    times,
  );
  t.true(windows.every(({ start, end, values }) => values.every((time) => start <= time && time < end)));
});

test('a value is late only if all its windows have closed', (t) => {
  t.deepEqual(windowsOf([1, 14, 2, 15, 3], { size: 10, lateness: 5 }), [
    '0..10: 1 2',
    'LATE',
    '10..20: 14 15',
  ]);
  t.deepEqual(windowsOf([10, 7], { size: 10, step: 5 }), ['5..15: 10 7', '10..20: 10']);
  t.like(record(_([20, 1]).windowByTime({ time: Number, size: 10 })), [{ code: 'STRATH_LATE', value: 1 }]);
});

test('a session ends a gap after its last value, and a straggler can join two', (t) => {
  t.deepEqual(windowsOf([0, 4, 9, 20], { gap: 5 }), ['0..9: 0 4', '9..14: 9', '20..25: 20']);
  t.deepEqual(windowsOf([8, 0, 9, 4], { gap: 5, lateness: 10 }), ['0..14: 8 0 9 4']);
  t.deepEqual(windowsOf([0, 4, 8, 12, 1, -9], { gap: 5 }), ['LATE', '0..17: 0 4 8 12 1']);
});

test('time on any key closes the windows of all, and a Date is a time', (t) => {
  const input = _<{ at: Date; user: string }>();
  const items = record(input.windowByTime({ time: 'at', key: 'user', size: 10 }));
  const [first, second] = [
    { at: new Date(3), user: 'ada' },
    { at: new Date(10), user: 'bo' },
  ];
  input.write(first);
  t.deepEqual(items, []);
  input.write(second);
  t.deepEqual(items, [{ key: 'ada', start: 0, end: 10, values: [first] }]);
});

test('errors pass at once, and a value with no usable time or key is an error that closes nothing', (t) => {
  const bad = ['5', NaN, Infinity, 1e300, undefined, new Date(NaN)];
  for (const shape of [{ size: 10 }, { gap: 10 }])
    t.deepEqual(windowsOf([0, boom, ...bad, 0], shape), [boom, ...bad.map(() => 'BAD_ITEM'), '0..10: 0 0']);
  const keyed = _([1, 99, 2]).windowByTime({ time: Number, size: 10, key: (n) => n === 99 && fail() });
  t.deepEqual(record(keyed.pluck('values')), [boom, [1, 2], _.nil]);
});

test('it reads no further than the value that closes the window that is wanted', (t) => {
  const { stream, state } = resource();
  _.windowByTime({ time: Number, size: 5, lateness: 2 }, stream).pull(() => {});
  t.is(state.reads, 8);
});

test('wrong options throw at the call, and leave the source unread', (t) => {
  const source = _([1]);
  const shapes = [
    {},
    { size: 0 },
    { size: Infinity },
    { size: '1' },
    { step: 1 },
    { size: 1, step: -1 },
    { gap: NaN },
    { gap: 1, size: 1 },
    { gap: 1, step: 1 },
    { size: 1, lateness: -1 },
    { size: 1, key: null },
    { size: 1, time: undefined },
  ];
  for (const options of [undefined, ...shapes.map((shape) => ({ time: Number, ...shape }))])
    t.throws(() => source.windowByTime(options as never), { code: 'STRATH_INVALID_ARGUMENT' });
  t.deepEqual(source.toArraySync(), [1]);
});

interface Event {
  time: number;
  key: number;
  index: number;
}

type Window = _.TimeWindow<Event, number>;

/** The same job in a flat list of windows, which is searched whole for each value. */
function model(events: Event[], shape: Shape) {
  const items: unknown[] = [];
  let open: Window[] = [];
  let latest = -Infinity;
  const isOpen = ({ end }: Window) => latest < end + (shape.lateness ?? 0);
  const firstOf = ({ values }: Window) => values[0]?.index ?? 0;
  const advance = (time: number) => {
    latest = Math.max(latest, time);
    items.push(
      ...open.filter((window) => !isOpen(window)).sort((a, b) => a.end - b.end || firstOf(a) - firstOf(b)),
    );
    open = open.filter(isOpen);
  };
  for (const event of events) {
    const { key, time } = event;
    const own = (start: number, length: number) => ({ key, start, end: start + length, values: [event] });
    const { size, step = size } = 'gap' in shape ? { size: 0 } : shape;
    const candidates =
      'gap' in shape
        ? [own(time, shape.gap)]
        : range(100)
            .map((n) => own((n - 50) * step, size))
            .filter(({ start, end }) => start <= time && time < end);
    const kept = candidates.filter((candidate) => {
      const joins = (other: Window) =>
        other.key === key &&
        ('gap' in shape ? other.start < candidate.end && time < other.end : other.start === candidate.start);
      const parts = [...open.filter(joins), candidate];
      const whole = {
        key,
        start: Math.min(...parts.map(({ start }) => start)),
        end: Math.max(...parts.map(({ end }) => end)),
        values: parts.flatMap(({ values }) => values).sort((a, b) => a.index - b.index),
      };
      if (isOpen(whole)) open = [...open.filter((other) => !joins(other)), whole];
      return isOpen(whole);
    });
    if (candidates.length > 0 && kept.length === 0) items.push('LATE');
    advance(time);
  }
  advance(Infinity);
  return [...items, _.nil];
}

test('any values, in any order, give the windows of a simple model', (t) => {
  const [length, lateness] = [fc.integer({ min: 1, max: 9 }), fc.nat(40)];
  const shapes = fc.oneof(
    fc.record({ size: length, lateness }),
    fc.record({ size: length, step: length, lateness }),
    fc.record({ gap: length, lateness }),
  );
  const events = fc.array(fc.record({ time: fc.integer({ min: -20, max: 30 }), key: fc.nat(2) }), {
    maxLength: 30,
    size: 'max',
  });
  const property = fc.property(events, shapes, (drawn, shape) => {
    const input = drawn.map((event, index) => ({ ...event, index }));
    t.deepEqual(
      coded(record(_(input).windowByTime({ time: 'time', key: 'key', ...shape }))),
      model(input, shape),
    );
  });
  fc.assert(property, seeded(500));
});
