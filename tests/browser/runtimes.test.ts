// The browser build, among the globals of other runtimes.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { createContext, runInContext } from 'node:vm';
import { createClock } from '@sinonjs/fake-timers';
import test from 'ava';
import { type _, boom, fail } from '../support';

const script = readFileSync(path.join(__dirname, '../../dist/highland.js'), 'utf8');

function loadAmong(globals: object): typeof _ {
  const context = createContext({ setTimeout, clearTimeout, queueMicrotask, AbortController, ...globals });
  return runInContext(`var self = globalThis;\n${script};\nstrath`, context) as typeof _;
}

/** Timers that fire only when the clock is moved. */
function stoppedTimers() {
  const clock = createClock();
  return { clock, timers: { setTimeout: clock.setTimeout, clearTimeout: clock.clearTimeout } };
}

/** A `MessageChannel` that counts how many are open. */
function countedChannels() {
  const count = { made: 0, open: 0 };
  class Counted extends MessageChannel {
    constructor() {
      super();
      const close = this.port1.close.bind(this.port1);
      this.port1.close = () => (count.open--, close());
      count.made++;
      count.open++;
    }
  }
  return { count, MessageChannel: Counted };
}

test("promises are read where setImmediate only throws, as in Next's edge runtime", async (t) => {
  const strath = loadAmong({ setImmediate: fail });
  const doubled = strath(Promise.resolve(1)).flatMap((n) => Promise.resolve(2 * n));
  t.deepEqual([...(await doubled.toArray())], [2]);
});

test('a warning goes to the console where process.emitWarning throws or is missing', async (t) => {
  for (const process of [{ env: {}, emitWarning: fail }, {}, undefined]) {
    const warnings: string[] = [];
    const strath = loadAmong({ process, console: { warn: (text: string) => warnings.push(text) } });
    t.deepEqual([...(await strath([1]).toArray({ sginal: undefined } as object))], [1]);
    t.regex(String(warnings), /^Strath: toArray has no option "sginal"/);
  }
});

test('a task that throws inside a setImmediate that runs it at once is not run again', (t) => {
  const { clock, timers } = stoppedTimers();
  const strath = loadAmong({ ...timers, setImmediate: (task: () => void) => task() });
  t.throws(() => strath.setImmediate(fail), { is: boom });
  t.is(clock.countTimers(), 0);
});

test('without setImmediate, turns wait for no timer, keep their order and leave nothing open', async (t) => {
  const { clock, timers } = stoppedTimers();
  const { count, MessageChannel } = countedChannels();
  const strath = loadAmong({ ...timers, MessageChannel });
  const log: string[] = [];
  await new Promise<void>((resolve) => {
    strath.setImmediate(() => {
      log.push('first');
      void Promise.resolve().then(() => log.push('microtask'));
      strath.setImmediate(resolve);
    });
    strath.setImmediate(() => log.push('second'));
  });
  t.deepEqual(log, ['first', 'microtask', 'second']);
  t.deepEqual([count, clock.countTimers()], [{ made: 1, open: 0 }, 0]);
});

test('without setImmediate, moving a fake clock runs each turn, once', async (t) => {
  const { clock, timers } = stoppedTimers();
  const strath = loadAmong({ ...timers, MessageChannel });
  const log: number[] = [];
  for (const n of [1, 2]) strath.setImmediate(() => log.push(n));
  clock.tick(0);
  t.deepEqual(log, [1, 2]);
  await new Promise<void>((resolve) => strath.setImmediate(resolve));
  t.deepEqual(log, [1, 2]);
});

test("on Cloudflare's runtime, a turn is a timer", async (t) => {
  const { count, MessageChannel } = countedChannels();
  const strath = loadAmong({ MessageChannel, navigator: { userAgent: 'Cloudflare-Workers' } });
  await new Promise<void>((resolve) => strath.setImmediate(resolve));
  t.is(count.made, 0);
});
