import type { Release } from '../core/ownership';
import type { Listener } from '../stream/emitter';
import { hasMethod, ignore, isObject } from '../support/guards';
import { muteErrors, muteForGood } from '../support/protection';
import { startTimer } from '../support/schedule';
import { PATIENCE } from './web-stream';

/** A Node stream of any vintage: only `on` and `pipe` are certain. */
export interface NodeStream {
  on(event: string, listener: Listener): unknown;
  pipe(destination: unknown): unknown;
  removeListener?(event: string, listener: Listener): unknown;
  listenerCount?(event: string): number;
  unpipe?(destination: unknown): unknown;
  pause?(): unknown;
  resume?(): unknown;
  destroy?(): unknown;
  readonly destroyed?: boolean;
  readonly closed?: boolean;
  readonly errored?: unknown;
  readonly readable?: boolean;
  readonly readableEnded?: boolean;
  readonly readableFlowing?: boolean | null;
  readonly _readableState?: ClosingState;
}

/** What Node's streams keep private about their closing. */
export interface ClosingState {
  emitClose?: boolean;
  closeEmitted?: boolean;
  /** A read is under way. */
  reading?: boolean;
  /** A write is under way. */
  writing?: boolean;
}

/** Either side of a Node stream, as far as closing goes. */
type Closable = Pick<NodeStream, 'on' | 'removeListener' | 'destroyed' | 'closed'>;

export function isNodeStream(value: unknown): value is NodeStream {
  return hasMethod(value, 'on') && hasMethod(value, 'pipe');
}

/** Adds listeners to an emitter, and gives the function that takes them off again. */
export function listen(
  emitter: Pick<NodeStream, 'on' | 'removeListener'>,
  listeners: Record<string, Listener>,
): () => void {
  const entries = Object.entries(listeners);
  for (const [event, listener] of entries) emitter.on(event, listener);
  return () => {
    for (const [event, listener] of entries) emitter.removeListener?.(event, listener);
  };
}

export function hasReaders(stream: NodeStream): boolean {
  return ['data', 'readable'].some((event) => (stream.listenerCount?.(event) ?? 0) > 0);
}

/**
 * The error with which Strath's reader of a Node stream failed. The stream is destroyed without it, so this is
 * how a `pipe` into its writable side learns why it closed.
 */
export const readerFailures = /* @__PURE__ */ new WeakMap<object, unknown>();

/**
 * Destroys a stream that Strath has stopped reading, except where that would break someone else. Gives a
 * promise if the stream has yet to close.
 */
export function releaseNodeStream(stream: NodeStream, cause?: Release): Promise<void> | undefined {
  if (hasReaders(stream)) return undefined;
  if (cause?.error !== undefined) readerFailures.set(stream, cause.error);
  // What fails from now on, such as an `open` still under way or a reset socket, must not crash the process.
  if (stream.destroyed !== true && (belongsToOthers(stream) || typeof stream.destroy !== 'function')) {
    muteUntilClosed(stream, stream._readableState);
    spare(stream);
  } else {
    muteForGood(stream);
    if (stream.destroyed !== true) stream.destroy?.();
  }
  return closingOf(stream, stream._readableState);
}

/** Waits for a stream that has given its end to close, and rejects if closing fails. */
export async function afterItsEnd(stream: NodeStream): Promise<void> {
  // Node destroys a stream just after it has emitted `end`.
  await Promise.resolve();
  await closingOf(stream, stream._readableState);
  if (stream.destroyed === true && stream.errored) throw stream.errored as Error;
}

export function muteUntilClosed(stream: Closable, state: ClosingState | undefined): void {
  if (state?.closeEmitted !== true) muteErrors(stream);
}

/** A promise of the `close` of a stream that has been destroyed, if that is still to come. */
export function closingOf(stream: Closable, state: ClosingState | undefined): Promise<void> | undefined {
  if (stream.destroyed !== true || stream.closed !== false || state?.emitClose !== true) return undefined;
  return new Promise((resolve) => {
    const close = (): void => {
      stopListening();
      cancelTimer();
      resolve();
    };
    const stopListening = listen(stream, { close });
    // One that was destroyed in the middle of a read or write may be stuck in it.
    const cancelTimer =
      state.reading === true || state.writing === true ? startTimer(PATIENCE, close) : ignore;
  });
}

/** Pauses a stream that stays open. The rest of a server's request is dropped after the reply, as Node would. */
function spare(stream: NodeStream): void {
  stream.pause?.();
  const { httpVersionMajor, socket } = stream as unknown as Record<string, unknown>;
  if (httpVersionMajor !== 1 || !isObject(socket)) return;
  // Left unread, it would keep the connection's next request from being parsed.
  const dropRest = (): void => {
    if (!hasReaders(stream)) stream.resume?.();
  };
  const reply = socket._httpMessage;
  if (hasMethod(reply, 'once')) reply.once('finish', dropRest);
  else dropRest();
}

/** Node sets an exited child's output flowing, which would lose it. This keeps it for the reader to come. */
export function holdChildOutput(stream: NodeStream): void {
  const isPipe = 'remoteFamily' in stream && stream.remoteFamily === undefined;
  if (!isPipe || hasReaders(stream)) return;
  const stopListening = listen(stream, {
    resume: () => {
      if (hasReaders(stream)) stopListening();
      else stream.pause?.();
    },
  });
}

/** A socket or a server's request has a reply to carry, and standard input is the whole process's. */
function belongsToOthers(stream: NodeStream): boolean {
  const { fd, httpVersion, method, remoteFamily, session } = stream as unknown as Record<string, unknown>;
  // A child's output is a socket too, but one that cannot be written to.
  const isSocket =
    'remoteFamily' in stream && (remoteFamily !== undefined || Reflect.get(stream, 'writable') === true);
  const isRequest = httpVersion !== undefined && typeof method === 'string';
  const isServerExchange = isObject(session) && hasMethod(stream, 'respond');
  return fd === 0 || isSocket || isRequest || isServerExchange;
}
