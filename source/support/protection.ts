import { hasMethod, ignore } from './guards';

// Keeps things that fail while nobody is looking from crashing the process.

interface Failing {
  on(event: string, listener: () => void): unknown;
  removeListener?(event: string, listener: () => void): unknown;
}

/** Keeps a native promise from counting as unhandled while it waits for its turn. Says whether it is one. */
export function markHandled(value: unknown): boolean {
  // Calling `then` on any other thenable might start its work.
  const isNative = value instanceof Promise && value.then === Promise.prototype.then;
  if (isNative) value.then(undefined, ignore);
  return isNative;
}

/** Protects a promise, or an emitter that remembers its error and so can give it later, as Node's streams do. */
export function keepFromCrashing(value: object): boolean {
  if (markHandled(value)) return true;
  const remembers =
    (value as { errored?: unknown }).errored !== undefined &&
    hasMethod(value, 'read') &&
    hasMethod(value, 'on');
  if (remembers) muteErrors(value);
  return remembers;
}

/** How many callers have muted each emitter. */
const muted = new WeakMap<Failing, number>();

/**
 * Keeps an emitter's `error` events from being thrown until it has closed, or until each caller has
 * called the function that it was given. It adds one listener however often it is called.
 */
export function muteErrors(emitter: Failing): () => void {
  const count = muted.get(emitter) ?? 0;
  muted.set(emitter, count + 1);
  if (count === 0) {
    emitter.on('error', swallow);
    emitter.on('close', unmute);
  }
  return () => {
    const left = (muted.get(emitter) ?? 1) - 1;
    if (left > 0) muted.set(emitter, left);
    else unmute.call(emitter);
  };
}

const mutedForGood = new WeakSet<Failing>();

/** For a destroyed stream. One that passes on the errors of another, such as its socket, may do so after `close`. */
export function muteForGood(emitter: Failing): void {
  if (mutedForGood.has(emitter)) return;
  mutedForGood.add(emitter);
  emitter.on('error', ignore);
}

function swallow(): void {
  // Having a listener is all that it takes.
}

function unmute(this: Failing): void {
  if (!muted.delete(this)) return;
  this.removeListener?.('error', swallow);
  this.removeListener?.('close', unmute);
}
