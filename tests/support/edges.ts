import { PassThrough, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import test, { type ExecutionContext } from 'ava';
import { boom, turn } from '.';

/** How long a test waits before it calls something a hang. Only a failing test waits this long. */
const PATIENCE = Number(process.env.PATIENCE ?? 20_000);

/** Replaces the listeners for a process event until the test is over. */
function intercept(t: ExecutionContext, event: string, listener: (reason: unknown) => void) {
  const emitter: NodeJS.EventEmitter = process;
  const usual = emitter.listeners(event) as (() => void)[];
  emitter.removeAllListeners(event).on(event, listener);
  t.teardown(() => {
    emitter.off(event, listener);
    for (const other of usual) emitter.on(event, other);
  });
}

/**
 * A serial test that also fails at an uncaught exception, an unhandled rejection or a hang, and lets the
 * file's other tests run. `warnings` fills with the text of each warning.
 */
export function edge(title: string, run: (t: ExecutionContext, warnings: string[]) => unknown): void {
  test.serial(title, async (t) => {
    const [crashes, warnings] = [[] as unknown[], [] as string[]];
    intercept(t, 'uncaughtException', (error) => crashes.push(error));
    intercept(t, 'unhandledRejection', (error) => crashes.push(error));
    intercept(t, 'warning', (warning) => warnings.push(inspect(warning)));
    const { warn } = console;
    console.warn = (...parts: unknown[]) => warnings.push(parts.map((part) => inspect(part)).join(' '));
    t.teardown(() => void (console.warn = warn));

    t.timeout(PATIENCE, 'something never settled');
    await run(t, warnings);
    await turn().then(turn);
    t.deepEqual(crashes, [], 'nothing may be uncaught or unhandled');
  });
}

/** Waits until something is true, or the test has all but run out of time. Gives whether it is. */
export async function until(isTrue: () => boolean): Promise<boolean> {
  const deadline = Date.now() + PATIENCE / 2;
  while (!isTrue() && Date.now() < deadline) await sleep(1);
  return isTrue();
}

/** A promise that the test settles by hand, so that the order of events does not depend on timing. */
export function gate<T = void>() {
  let open!: (value: T) => void;
  const promise = new Promise<T>((resolve) => (open = resolve));
  return { promise, open };
}

/** `'complete'` if the promise resolves, and otherwise what it rejects with. */
export const fateOf = (promise: Promise<unknown>): Promise<unknown> =>
  promise.then(
    () => 'complete',
    (error: unknown) => error,
  );

export const rejectSoon = (): Promise<never> => turn().then(() => Promise.reject(boom));

/** A Node source of 0, 1, 2 and so on that never ends. */
export function endlessReadable(): Readable {
  let count = 0;
  return new Readable({
    objectMode: true,
    highWaterMark: 2,
    read() {
      setImmediate(() => this.push(count++));
    },
  });
}

export const objectPipe = (): PassThrough => new PassThrough({ objectMode: true });

/** An async clean-up that takes some time, and whether it has finished. */
export function slowCleanUp() {
  const state = { isDone: false };
  const cleanUp = async () => {
    await sleep(10);
    state.isDone = true;
  };
  return { state, cleanUp };
}
