import fc from 'fast-check';
import { _ } from '.';

/** To search further: SEED=7 RUNS=100000 npx ava tests/…test.ts */
export function seeded(runs = 200) {
  return { seed: Number(process.env.SEED ?? 2135), numRuns: Number(process.env.RUNS ?? runs) };
}

/** An item, and how many milliseconds it takes. An `Error` is sent as an error. */
export type Timed<T> = [item: T | Error, delay: number];

export const delays = fc.constantFrom(0, 0, 0, 1, 2, 7);

function after(delay: number, task: () => void) {
  if (delay === 0) task();
  else setTimeout(task, delay);
}

/** A source that makes each item only when it is wanted, and counts its reads and releases. */
export function paced<T>(items: Timed<T>[]) {
  const state = { reads: 0, releases: 0 };
  const stream = _<T>((push, next) => {
    const [item, delay] = items[state.reads++] ?? [_.nil, 0];
    after(delay, () => {
      if (item instanceof Error) push(item);
      else push(null, item);
      if (item !== _.nil) next();
    });
  }).onDestroy(() => state.releases++);
  return { stream, state };
}

/** As `record`, by a reader that takes `delay` milliseconds over each item. */
export function recordSlowly(stream: _.Stream<unknown>, delay: number): unknown[] {
  const items: unknown[] = [];
  stream
    .consume((error: unknown, value, push, next) => {
      items.push(error ?? value);
      if (_.isNil(value)) push(null, _.nil);
      else after(delay, next);
    })
    .resume();
  return items;
}
