import { type Clock, install } from '@sinonjs/fake-timers';
import type { ExecutionContext } from 'ava';

/** Fakes the timers and both clocks, so that a limiter's times are exact. */
export function installExactClock(): Clock {
  return install({ toFake: ['setTimeout', 'clearTimeout', 'setImmediate', 'Date', 'performance'] });
}

/** The same, until the test is over. The test must be serial. */
export function useExactClock(t: ExecutionContext): Clock {
  const clock = installExactClock();
  t.teardown(() => {
    clock.uninstall();
  });
  return clock;
}

export const sleep = (milliseconds: number) =>
  new Promise<void>((resolve) => setTimeout(resolve, milliseconds));

/** A task that gives its value after so many milliseconds, and a log of its calls. */
export function watchedTask(duration: number) {
  const log = { starts: [] as string[], running: 0, mostRunning: 0 };
  const task = async <T extends string | number>(value: T) => {
    log.starts.push(`${value}@${Date.now()}`);
    log.mostRunning = Math.max(log.mostRunning, ++log.running);
    await sleep(duration);
    log.running--;
    return value;
  };
  return { task, log };
}
