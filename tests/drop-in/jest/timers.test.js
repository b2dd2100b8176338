// Legacy fake timers replace the timers and leave the clock running.
const _ = require('highland');

const MINUTE = 60_000;

beforeEach(() => jest.useFakeTimers({ legacyFakeTimers: true }));

function seenOf(stream) {
  const seen = [];
  stream.each((value) => seen.push(value));
  return seen;
}

test('ratelimit lets its count through in each period', () => {
  const seen = seenOf(_([1, 2, 3, 4, 5, 6, 7, 8]).ratelimit(3, MINUTE));
  for (const count of [3, 6, 8]) {
    jest.advanceTimersByTime(MINUTE / 2);
    expect(seen).toHaveLength(count);
    jest.advanceTimersByTime(MINUTE / 2);
  }
});

test('debounce gives the last value of a burst', () => {
  const keys = _();
  const seen = seenOf(keys.debounce(MINUTE));
  for (const key of 'abc') {
    keys.write(key);
    jest.advanceTimersByTime(MINUTE / 2);
  }
  expect(seen).toEqual([]);
  jest.advanceTimersByTime(MINUTE / 2);
  expect(seen).toEqual(['c']);
});

test('batchWithTimeOrCount gives a part-filled batch when its time is up', () => {
  const rows = _();
  const seen = seenOf(rows.batchWithTimeOrCount(MINUTE, 2));
  for (const row of 'abc') rows.write(row);
  expect(seen).toEqual([['a', 'b']]);
  jest.advanceTimersByTime(MINUTE);
  expect(seen).toEqual([['a', 'b'], ['c']]);
});

test('pipe starts when the timers are run', () => {
  const destination = _();
  const seen = seenOf(destination);
  _([1, 2]).pipe(destination);
  expect(seen).toEqual([]);
  jest.runAllTimers();
  expect(seen).toEqual([1, 2]);
});
