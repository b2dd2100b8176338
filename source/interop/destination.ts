import type { Channel } from '../core/channel';
import type { Release, Resource } from '../core/ownership';
import { Inlet } from '../core/stage';
import type { Listener } from '../stream/emitter';
import { Stream } from '../stream/stream';
import { writerOf } from '../stream/writer';
import { strathError } from '../support/errors';
import { isTurnDue, turn } from '../support/fairness';
import { hasMethod, ignore } from '../support/guards';
import { muteErrors, muteForGood } from '../support/protection';
import { soon, startTimer, throwLater } from '../support/schedule';
import { closingOf, type ClosingState, listen, muteUntilClosed } from './node-stream';

/**
 * A Node writable of any vintage, a stream of ours, or a web `WritableStream`, behind one face. It has no getter: V8 keeps
 * one of an object literal, and all that it closes over, until a full collection.
 */
export interface Destination {
  /** How many writes it is known not to have dealt with. `Infinity` once one may have failed. */
  countPending(): number;
  /** Says whether there is room for more. If not, `drained` follows when there is. */
  write(value: unknown): boolean;
  /** Ends the destination, unless it is the process's own output. `flushed` follows. */
  end(): void;
  /** Leaves the destination open. `flushed` follows once it has dealt with every write. */
  flush(): void;
  /** Stops listening, and leaves the destination as it is. */
  leave(): void;
  /** Leaves the destination and destroys it, unless it is the process's own output. May give a promise of its close. */
  abort(error: unknown): Promise<void> | undefined;
}

export interface DestinationEvents {
  /** True if `flush` may be called in place of `end`, or `pendingWrites` be read. */
  countsWrites?: boolean;
  /** It is a stream of ours, and has been released. With this, it counts as holding a resource. */
  released?: (cause: Release | undefined) => void;
  drained: () => void;
  /** It has failed. Without this, a Node writable's errors stay its own affair. */
  failed?: (error: unknown) => void;
  /** It has closed, or been ended, before it was told to. */
  closed?: () => void;
  flushed?: () => void;
}

interface NodeWritable {
  write(value: unknown, callback?: (error?: unknown) => void): unknown;
  end(): unknown;
  on(event: string, listener: Listener): unknown;
  removeListener?(event: string, listener: Listener): unknown;
  destroy?(error?: unknown): unknown;
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly errored?: unknown;
  readonly writableEnded?: boolean;
  readonly writableLength?: number;
  readonly _writableState?: ClosingState;
}

export function isDestination(target: unknown): boolean {
  return hasMethod(target, 'getWriter') || (hasMethod(target, 'write') && hasMethod(target, 'on'));
}

export function openDestination(target: unknown, events: DestinationEvents): Destination {
  return hasMethod(target, 'getWriter')
    ? openWebWritable(target as unknown as WritableStream, events)
    : openNodeWritable(target as NodeWritable, events);
}

/** The channel that takes a destination's writes, if it is a stream of ours. What releases it reaches its writers. */
export function inletOf(target: unknown): Channel | undefined {
  const channel = target instanceof Stream ? writerOf(target).channel : undefined;
  if (!(channel?.producer instanceof Inlet)) return undefined;
  channel.producer.isPiped = true;
  return channel;
}

export function closedEarly(): Error {
  return strathError('PREMATURE_CLOSE', 'The destination closed before the stream had ended');
}

function isProcessOutput(target: unknown): boolean {
  const { process } = globalThis as { process?: { stdout: unknown; stderr: unknown } };
  return target === process?.stdout || target === process?.stderr;
}

/** The milliseconds between two looks at the buffer of a writable that may not call back. */
const BUFFER_CHECK = 10;

function openNodeWritable(
  target: NodeWritable,
  { countsWrites, released, drained, failed, closed = ignore, flushed }: DestinationEvents,
): Destination {
  let state: 'open' | 'flushing' | 'ending' | 'finished' | 'left' = 'open';
  let pendingWrites = 0;
  let stopWatching = ignore;
  const onWritten = (error?: unknown): void => {
    if (error || --pendingWrites > 0) return;
    stopWatching();
    if (state === 'flushing') flushed?.();
  };
  /** Middleware may replace `write` with one that never calls back. Then an empty buffer is all there is to see. */
  const watchBuffer = (): void => {
    stopWatching = startTimer(BUFFER_CHECK, target.writableLength === 0 ? (flushed ?? ignore) : watchBuffer);
  };
  const onClose = (): void => {
    if (state === 'left') return;
    if (target.errored && failed !== undefined) failed(target.errored);
    else if (state === 'finished') flushed?.();
    else closed();
  };
  const onFinish = (): void => {
    if (state !== 'ending') {
      closed();
      return;
    }
    state = 'finished';
    // A file has yet to be closed, which may still fail.
    soon(() => {
      const isClosing = target.closed === false && target.destroyed === true;
      if (!isClosing || target._writableState?.emitClose === false) onClose();
    });
  };
  const stopListening = listen(target, {
    drain: drained,
    close: onClose,
    finish: onFinish,
    ...(failed && { error: failed }),
  });
  const inlet = released && inletOf(target);
  const writer = inlet?.finished === false ? inlet.own({ close: released as Resource['close'] }) : undefined;
  const isGone = (): boolean =>
    target.destroyed === true || target.writableEnded === true || Boolean(target.errored);
  if (isGone()) soon(onClose);
  const tracksWrites =
    flushed !== undefined &&
    (countsWrites === true || isProcessOutput(target)) &&
    target.writableLength !== undefined;
  const destination: Destination = {
    countPending() {
      if (isGone()) return Infinity;
      return target.writableLength === 0 ? 0 : pendingWrites;
    },
    write(value) {
      // Its `close` is on the way, and a write now would only raise another error.
      if (isGone()) return false;
      if (!tracksWrites) return target.write(value) !== false;
      pendingWrites++;
      return target.write(value, onWritten) !== false;
    },
    end() {
      if (isProcessOutput(target)) {
        destination.flush();
      } else if (!isGone()) {
        state = 'ending';
        target.end();
      }
    },
    flush() {
      state = 'flushing';
      if (isGone()) return;
      if (pendingWrites === 0) flushed?.();
      else if (Object.hasOwn(target, 'write') || target.write.length === 2) watchBuffer();
    },
    leave() {
      if (state === 'left') return;
      // A socket stays open after our end, and an error is emitted a tick late. Neither must crash the process.
      const mayFail = (state === 'finished' && target.closed === false) || Boolean(target.errored);
      if (mayFail && failed !== undefined) muteUntilClosed(target, target._writableState);
      state = 'left';
      stopListening();
      stopWatching();
      if (writer !== undefined) inlet?.disown(writer);
      // A write of ours that fails now has nobody to tell.
      if (pendingWrites > 0) stopWatching = muteErrors(target);
    },
    abort(error) {
      destination.leave();
      if (isProcessOutput(target)) return undefined;
      muteForGood(target);
      if (target.closed === true) return undefined;
      target.destroy?.(error);
      return closingOf(target, target._writableState);
    },
  };
  return destination;
}

function openWebWritable(
  target: WritableStream,
  { drained, failed, closed = ignore, flushed = ignore }: DestinationEvents,
): Destination {
  const writer = target.getWriter();
  let isOpen = true;
  let lastWrite: Promise<unknown> = Promise.resolve();
  let pendingWrites = 0;
  let hasRefused = false;
  /** Set by `end`, which is refused if somebody else has closed the writable. */
  let ending: Promise<unknown> | undefined;
  const onWritten = (): number => pendingWrites--;
  const onRefused = (): void => {
    pendingWrites--;
    hasRefused = true;
  };
  const onFailed = (error: unknown): void => {
    if (isOpen) (failed ?? closed)(error);
  };
  /** A consumer's exception must not turn into a rejection that nobody sees. */
  const after = (promise: Promise<unknown>, next: () => void): void => {
    promise
      .then(() => {
        if (isOpen) next();
      }, onFailed)
      .catch(throwLater);
  };
  // Every outcome shows here. What `write` and `close` say of a closed writable differs between runtimes.
  after(writer.closed, () => {
    if (ending === undefined) closed();
    else
      after(ending, () => {
        (hasRefused ? closed : flushed)();
      });
  });
  const unlessRefused = (report: () => void) => (): void => {
    if (!hasRefused) report();
  };
  const onReady = unlessRefused(drained);
  const destination: Destination = {
    countPending() {
      return hasRefused ? Infinity : pendingWrites;
    },
    write(value) {
      pendingWrites++;
      const room = writer.desiredSize ?? 0;
      try {
        lastWrite = writer.write(value).then(onWritten, onRefused);
      } catch {
        // Node 20 throws if the writable has closed.
        onRefused();
      }
      // A write that took no room may have been refused, which shows only a moment later.
      const left = writer.desiredSize ?? 0;
      const hasRoom = left > 0 && (left < room || left === Infinity);
      if (!hasRoom) after(isTurnDue() ? turn().then(() => writer.ready) : writer.ready, onReady);
      return hasRoom;
    },
    end() {
      ending = writer.close().catch(() => (hasRefused = true));
    },
    flush() {
      after(
        lastWrite.then(() => writer.ready),
        unlessRefused(flushed),
      );
    },
    leave() {
      if (isOpen) writer.releaseLock();
      isOpen = false;
    },
    abort(error) {
      // Aborting waits for a write that is under way, and that may be stuck.
      const isIdle = pendingWrites === 0;
      const aborting = isOpen ? writer.abort(error).catch(ignore) : undefined;
      destination.leave();
      return isIdle ? aborting : undefined;
    },
  };
  return destination;
}
