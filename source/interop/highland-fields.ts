import { stateOf } from '../core/relay';
import { hubOf } from '../stream/hub';
import type { Stream } from '../stream/stream';

/** The private fields of Highland that programs are known to use. Each is a view, so a stream stores nothing for it. */
export interface HighlandFields {
  /**
   * For old Highland programs: how many items wait to be read.
   * @deprecated Use the result of `write`, or `explain`.
   */
  readonly _outgoing: { readonly length: number };
  /**
   * For old Highland programs: whether the stream has been given its end.
   * @deprecated Use `writable`.
   */
  readonly _nil_pushed: boolean;
  /**
   * For old Highland programs: a function that is pushed here is called when the stream is over.
   * @deprecated Use `onDestroy`.
   */
  readonly _destructors: { push(...destructors: (() => unknown)[]): void };
}

declare module '../stream/stream' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- an augmentation
  interface Stream<T> extends HighlandFields {}
}

export const highlandFields: Record<keyof HighlandFields, (stream: Stream<unknown>) => unknown> = {
  _outgoing: ({ _channel }) => ({ length: stateOf(_channel).heldItems.length }),
  _nil_pushed: ({ _channel, _writer }) => _writer?.hasEnded === true || stateOf(_channel).finished,
  _destructors: (stream) => ({
    push(...destructors: (() => unknown)[]) {
      for (const destructor of destructors) hubOf(stream).lifecycle.addCleanUp(destructor.bind(stream));
    },
  }),
};
