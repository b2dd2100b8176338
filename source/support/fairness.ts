import { attempt } from './errors';
import { ignore, isObject } from './guards';
import { findNodeModule } from './node-module';
import { defer, throwLater } from './schedule';

// Promises that resolve at once never let the event loop turn, and so keep out timers, signals and other
// requests. Every async step therefore asks here before it takes a promise's answer. To ask after sending that
// on would be too late, as the reader may have asked for more by then.

export const fairness = {
  /** The milliseconds for which async steps may keep the event loop from turning. */
  patience: 20,
};

/** While steps are quick, the clock is read only at one in so many. */
const LONGEST_STRIDE = 24;

// Taken now, so that a test which fakes the timers later neither stops this clock nor finds a timer of ours.
const { now } = Date;
const immediate = globalThis.setImmediate as typeof setImmediate | undefined;

let stride = 1;
let untilLook = 1;
let lastLook = 0;
/** When the event loop was last seen to turn, or when the watch for its next turn began. */
let since = 0;
let isWatching = false;
/** True once `immediate` has been seen to be Node's own, which spares the dearer ways to wait for a turn. */
let isImmediateReal = false;
/** How many turns have been seen. */
let turns = 0;
/** How many steps have been made to wait for one. */
let held = 0;
/** Whether the stack has unwound since the turn fell due. */
let unwinding: 'unasked' | 'asked' | 'seen' = 'unasked';
let nextTurn: Promise<void> | undefined;
let letGoOn = ignore;

/** Says whether an async step must wait for the event loop's next turn before it goes on. */
export function isTurnDue(): boolean {
  return --untilLook === 0 && look();
}

/** For an answer that sets the work of several steps going, so that the clock is read as often as for those. */
export function countSteps(count: number): void {
  untilLook = Math.max(1, untilLook - count);
}

/**
 * `isTurnDue`, for a callback that may be called by a long synchronous stretch of the program, which counts on it to
 * go on at once. It says yes only once the stack has been seen to unwind, with still no turn.
 */
export function isTurnOverdue(): boolean {
  if (!isTurnDue()) return false;
  if (unwinding !== 'unasked') return unwinding === 'seen';
  unwinding = 'asked';
  const see = (): void => {
    if (unwinding === 'asked') unwinding = 'seen';
  };
  // Node runs neither queue while the other keeps being refilled.
  void Promise.resolve().then(see);
  attempt(() => (globalThis as { process?: NodeJS.Process }).process?.nextTick(see), ignore);
  return false;
}

/** Runs a task once the event loop has had its turn, in the caller's async context. */
export function afterTurn(task: () => void): void {
  held++;
  turn().then(task).catch(throwLater);
}

/**
 * Runs a task after a turn, by when steps that only await promises have done all that they can. If they were made to
 * wait for that turn, it gives them more, for as long as the count that `progress` gives goes up. A turn may bring a
 * chain on by only one of its `steps`, so the count may stand still for that many.
 */
export function afterPromiseWork(progress: () => number, steps: number, task: () => void): void {
  const wait = (before: number, turnsLeft: number): void => {
    const [wasHolding, heldBefore] = [nextTurn !== undefined, held];
    const look = (): void => {
      const now = progress();
      const left = now === before ? turnsLeft - 1 : steps;
      if (left >= 0 && (wasHolding || held !== heldBefore)) wait(now, left);
      else task();
    };
    turn().then(look).catch(throwLater);
  };
  wait(-1, steps);
}

/** Resolves once the event loop has turned, whichever of its timers are fake. */
export function turn(): Promise<void> {
  return (nextTurn ??= new Promise((resolve) => {
    letGoOn = resolve;
    const end = turned.bind(undefined, turns);
    if (isImmediateReal) (immediate as typeof setImmediate)(end);
    defer(end);
    // Two in a row, so that a real immediate comes first, and the steps do not run twice in one turn.
    if (!isImmediateReal) afterMessage(afterMessage.bind(undefined, end));
  }));
}

/** No fake clock holds a message back. Each has a new channel, as Node gives a busy one up to 1,000 in one turn. */
function afterMessage(task: () => void): void {
  const { MessageChannel: Channel } = (findNodeModule('node:worker_threads') ?? globalThis) as {
    MessageChannel?: typeof MessageChannel;
  };
  if (Channel === undefined) return;
  const { port1, port2 } = new Channel();
  const onmessage = (): void => {
    port1.close();
    task();
  };
  Object.assign(port1, { onmessage });
  port2.postMessage(null);
}

/** The first half of the patience passes unwatched, so that a short job sets no timer. */
function look(): boolean {
  const time = now();
  // A clock that has been set back counts as one that has moved.
  const isLong = Math.abs(time - since) >= fairness.patience / 2;
  stride = time - lastLook > 1 ? 1 : Math.min(stride * 2, LONGEST_STRIDE);
  lastLook = time;
  untilLook = isLong && isWatching ? 1 : stride;
  if (!isLong) return false;
  if (isWatching) return true;
  since = time;
  isWatching = true;
  watch();
  return false;
}

function watch(): void {
  const end = turned.bind(undefined, turns);
  try {
    const handle: unknown = (immediate as typeof setImmediate)(end);
    isImmediateReal = isObject(handle) && handle.constructor.name === 'Immediate';
  } catch {
    // It is missing in a browser, and throws in Next's edge runtime.
    defer(end);
  }
}

/** Several callbacks wait for each turn. Only the first counts, or the rest would end later waits at once. */
function turned(turnsBefore: number): void {
  if (turnsBefore !== turns) return;
  turns++;
  const goOn = letGoOn;
  isWatching = false;
  unwinding = 'unasked';
  since = now();
  nextTurn = undefined;
  letGoOn = ignore;
  goOn();
}
