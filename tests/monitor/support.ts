import { type Clock, install } from '@sinonjs/fake-timers';
import type { ExecutionContext } from 'ava';
import { fairness } from '../../source/support/fairness';
import type { _ } from '../support';

const { setImmediate: realImmediate } = globalThis;

export interface CountedTime {
  clock: Clock;
  /** Takes so many milliseconds without letting a timer fire, as synchronous code does. */
  spin: (milliseconds: number) => void;
  sleep: (milliseconds: number) => Promise<void>;
  /** Runs the timers until the promise has settled. */
  finish: <T>(promise: Promise<T>) => Promise<T>;
}

/** Time passes only where the test says so. The test must be serial. */
export function useCountedTime(t: ExecutionContext): CountedTime {
  const clock = install({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'Date'],
  });
  const { patience } = fairness;
  let time = 0;
  // A timer that fell due during a spin fires late.
  const now = () => (time = Math.max(time, clock.now));
  performance.now = now;
  fairness.patience = Infinity;
  t.teardown(() => {
    Reflect.deleteProperty(performance, 'now');
    fairness.patience = patience;
    clock.uninstall();
  });
  return {
    clock,
    spin: (milliseconds) => void (time = now() + milliseconds),
    sleep: (milliseconds) => new Promise((resolve) => setTimeout(resolve, now() - clock.now + milliseconds)),
    async finish(promise) {
      const state = { isSettled: false };
      const settled = promise.finally(() => (state.isSettled = true));
      for (let idle = 0; !state.isSettled && idle < 100; idle++) {
        await new Promise((resolve) => (idle > 1 ? realImmediate(resolve) : process.nextTick(resolve)));
        if (clock.countTimers() > 0) idle = 0;
        clock.next();
      }
      if (!state.isSettled) throw new Error('The promise waits for something other than a timer');
      return settled;
    },
  };
}

const titleOf = ({ label, name }: _.StageStats) => label ?? name;

export function bottleneckOf(stream: _.Stream<unknown>): string | undefined {
  const { bottleneck, stages } = stream.stats();
  return stages.filter(({ id }) => id === bottleneck).map(titleOf)[0];
}

export function stageOf(stream: _.Stream<unknown>, title: string): _.StageStats {
  return stream.stats().stages.find((stage) => titleOf(stage) === title) as _.StageStats;
}

export function countsOf(stream: _.Stream<unknown>): string {
  return stream
    .stats()
    .stages.map((stage) => `${titleOf(stage)} ${stage.values}${stage.errors ? `+${stage.errors}` : ''}`)
    .join(', ');
}
