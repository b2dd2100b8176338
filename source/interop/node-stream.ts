import type { Listener } from '../stream/emitter';
import { hasMethod, ignore, isObject } from '../support/guards';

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
}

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

/** Destroys a stream that Strath has stopped reading, except where that would break someone else. */
export function releaseNodeStream(stream: NodeStream): void {
  if (hasReaders(stream) || stream.destroyed === true) return;
  if (belongsToOthers(stream) || typeof stream.destroy !== 'function') {
    stream.pause?.();
    return;
  }
  // What fails while closing, such as an `open` still under way, must not crash the process.
  muteErrors(stream);
  stream.destroy();
}

/** Keeps a stream's `error` events from being thrown, until it has closed. */
export function muteErrors(stream: Pick<NodeStream, 'on' | 'removeListener'>): void {
  const stopListening = listen(stream, {
    error: ignore,
    close: () => {
      stopListening();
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
