import { type Clock, install } from '@sinonjs/fake-timers';
import type { ExecutionContext } from 'ava';
import _ from '../../source';
import { fairness } from '../../source/support/fairness';

export { _ };

// Tests count turns, which must not depend on how busy the machine is. Those of fairness set this themselves.
fairness.patience = 2000;

export const boom = new Error('boom');

export const range = (count: number): number[] => Array.from({ length: count }, (_unused, index) => index);

/** Waits for the event loop's next turn, which is when an early finish releases. */
export const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** No turn is owed under it, since whether one is would depend on how busy the machine is. */
export function installClock(): Clock {
  const clock = install({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'Date'],
  });
  const [{ patience }, uninstall] = [fairness, clock.uninstall.bind(clock)];
  fairness.patience = Infinity;
  clock.uninstall = () => ((fairness.patience = patience), uninstall());
  return clock;
}

/** Fakes timers until the test is over. The test must be serial. */
export function useClock(t: ExecutionContext): Clock {
  const clock = installClock();
  t.teardown(() => {
    clock.uninstall();
  });
  return clock;
}

/** A stream of these items, in which an `Error` is sent as an error. */
export function streamOf<T>(...items: (T | Error)[]): _.Stream<T> {
  const stream = _<T>();
  for (const item of items) {
    if (item instanceof Error) stream.writeError(item);
    else stream.write(item);
  }
  return stream.end();
}

/** Starts reading, and gives an array that fills with values, errors and at last `nil` as they come. */
export function record(stream: _.Stream<unknown>): unknown[] {
  const items: unknown[] = [];
  stream
    .consume((error: unknown, value, push, next) => {
      items.push(error ?? value);
      if (_.isNil(value)) push(null, _.nil);
      else next();
    })
    .resume();
  return items;
}

/** All of a stream's values and errors, in order. */
export function itemsOf(stream: _.Stream<unknown>): Promise<unknown[]> {
  return stream
    .errors<unknown>((error, push) => {
      push(null, error);
    })
    .toArray();
}

/** An endless stream of 0, 1, 2 and so on that holds a resource, and what has been done to it. */
export function resource() {
  const state = { reads: 0, isReleased: false };
  const stream = _<number>({
    next: () => ({ done: false, value: state.reads++ }),
    return() {
      state.isReleased = true;
      return { done: true, value: undefined };
    },
  } as Iterator<number>);
  return { stream, state };
}

/** Each of the library's errors as its code, without the prefix. */
export function coded(items: unknown[]): unknown[] {
  return items.map((item) =>
    item instanceof Error && 'code' in item ? String(item.code).replace('STRATH_', '') : item,
  );
}

/** Collects what is thrown a turn later, where it would crash the process. The test must be serial. */
export function catchLateThrows(t: ExecutionContext): unknown[] {
  const [thrown, original] = [[] as unknown[], _.setImmediate];
  _.setImmediate = (task) =>
    original(() => {
      try {
        task();
      } catch (error) {
        thrown.push(error);
      }
    });
  t.teardown(() => void (_.setImmediate = original));
  return thrown;
}

/** Collects the errors that the library can only warn of. The test must be serial. */
export function catchWarnings(t: ExecutionContext): unknown[] {
  const warnings: unknown[] = [];
  const { warn } = console;
  console.warn = (...parts: unknown[]) => warnings.push(parts.at(-1));
  t.teardown(() => void (console.warn = warn));
  return warnings;
}

/** Collects the library's warnings of mistakes in the program. The test must be serial. */
export function collectWarnings(t: ExecutionContext): string[] {
  const warnings: string[] = [];
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is put back
  const { emitWarning } = process;
  process.emitWarning = (warning) => void warnings.push(String(warning));
  t.teardown(() => void (process.emitWarning = emitWarning));
  return warnings;
}

export function fail(): never {
  throw boom;
}

export const never = () => new Promise<never>(() => {});
