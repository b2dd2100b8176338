import { Trait } from '../core/flag';
import { stateOf } from '../core/relay';
import { Stream } from '../stream/stream';
import { defineOwn } from '../support/guards';
import { highlandFields } from './highland-fields';

/** The flags through which Node's `pipeline`, `finished` and `compose` know a stream. */
export interface NodeFlags {
  /** How Highland recognises a stream. */
  readonly __HighlandStream__: true;
  /** True until the stream has ended. */
  readable: boolean;
  /** True until the stream has ended or `end()` has been called. */
  writable: boolean;
  /** Whether `end` has been emitted. */
  readonly readableEnded: boolean;
  /** The error that destroyed the stream, or `null`. */
  readonly readableErrored: unknown;
  /** Always 1. */
  readonly readableHighWaterMark: number;
  readonly readableObjectMode: true;
  /** Whether `end()` has been called. */
  readonly writableEnded: boolean;
  /** Whether `finish` has been emitted. Always true of a stream that is not written to. */
  readonly writableFinished: boolean;
  readonly writableObjectMode: true;
  /** Whether the stream is over, for any reason. */
  readonly destroyed: boolean;
  /** Whether `close` has been emitted, or is about to be because the stream was cancelled. */
  readonly closed: boolean;
}

declare module '../stream/stream' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- an augmentation
  interface Stream<T> extends NodeFlags {}
}

const flags: Record<keyof NodeFlags | '_readableState', (stream: Stream<unknown>) => unknown> = {
  __HighlandStream__: () => true,
  readable: ({ ended }) => !ended,
  // Node takes an `end` event on an unwritable stream for `finish`, and misses one that comes inside `end()`.
  writable: ({ _writer, ended, writableEnded }) => _writer?.isEnding === true || (!ended && !writableEnded),
  readableEnded: hasEmittedEnd,
  readableErrored: ({ _hub }) => _hub?.lifecycle.errored ?? null,
  readableHighWaterMark: () => 1,
  readableObjectMode: () => true,
  writableEnded: ({ _writer }) => _writer?.hasEnded === true,
  writableFinished: ({ _glance, _writer }) => _writer?.hasFinished ?? !_glance.has(Trait.Written),
  writableObjectMode: () => true,
  destroyed: ({ ended }) => ended,
  // Node takes a cancelled stream that is not yet closed for one that has finished.
  closed: ({ _glance, _hub, ended }) => stateOf(_glance).destroyed || (_hub?.lifecycle.closeEmitted ?? ended),
  // Node learns here how a stream ended. Wrappers such as duplexify read the rest to decide how to call `read`.
  _readableState: (stream) => {
    const { errored = null, errorEmitted = false } = stream._hub?.lifecycle ?? {};
    return {
      endEmitted: hasEmittedEnd(stream),
      errored,
      errorEmitted,
      objectMode: true,
      buffer: [],
      length: 0,
    };
  },
};

function hasEmittedEnd({ _glance, _hub }: Stream<unknown>): boolean {
  const { destroyed, ended } = stateOf(_glance);
  return _hub?.lifecycle.endEmitted ?? (ended && !destroyed);
}

/** Highland's flags were plain fields, so assigning to one must not throw: it becomes a field. */
export function installFlags(): void {
  const { prototype } = Stream;
  const setter = (name: string) =>
    function set(this: object, value: unknown): void {
      defineOwn(this, name, value);
    };
  for (const [name, read] of Object.entries({ ...flags, ...highlandFields })) {
    Object.defineProperty(prototype, name, {
      configurable: true,
      get(this: Stream<unknown>) {
        return read(this);
      },
      set: setter(name),
    });
  }
  for (const name of ['paused', 'ended', 'source'])
    Object.defineProperty(prototype, name, { set: setter(name) });
}
