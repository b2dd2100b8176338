import { useClock } from '../support';
import { testOnBoth } from './support';

/** A number as it comes from an environment variable. */
const inText = (n: number) => String(n) as never;

testOnBoth('ratelimit takes its numbers in strings', (t, _) => {
  const [clock, times] = [useClock(t), [] as number[]];
  _([1, 2, 3, 4, 5])
    .ratelimit(inText(2), inText(100))
    .each(() => times.push(clock.now));
  clock.runAll();
  t.deepEqual(times, [0, 0, 100, 100, 200]);
});

testOnBoth('so do debounce and batchWithTimeOrCount', (t, _) => {
  const [clock, input, seen] = [useClock(t), _<number>(), [] as unknown[]];
  input
    .debounce(inText(10))
    .batchWithTimeOrCount(inText(100), 5)
    .each((batch) => seen.push([clock.now, batch]));
  input.write(1);
  clock.runAll();
  t.deepEqual(seen, [[110, [1]]]);
});
