import { stateOf } from '../core/relay';
import { hubOf } from '../stream/hub';
import { Stream } from '../stream/stream';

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
   * For old Highland programs: the functions in this array are called when the stream is over.
   * @deprecated Use `onDestroy`.
   */
  readonly _destructors: (() => unknown)[];
}

declare module '../stream/stream' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- an augmentation
  interface Stream<T> extends HighlandFields {}
}

export const highlandFields: Record<keyof HighlandFields, (stream: Stream<unknown>) => unknown> = {
  _outgoing: ({ _glance }) => ({ length: stateOf(_glance).heldItems.length }),
  _nil_pushed: ({ _glance, _writer }) => _writer?.hasEnded === true || stateOf(_glance).finished,
  _destructors: destructorsOf,
};

const lists = new WeakMap<Stream<unknown>, (() => unknown)[]>();

/** A real array, which becomes one of the stream's clean-ups only once something is put in it. */
function destructorsOf(stream: Stream<unknown>): (() => unknown)[] {
  const known = lists.get(stream);
  if (known !== undefined) return known;
  const destructors: (() => unknown)[] = [];
  let isDue = false;
  const runAll = (): void => {
    isDue = false;
    for (const destructor of destructors.splice(0))
      hubOf(stream).lifecycle.addCleanUp(destructor.bind(stream));
  };
  const list = new Proxy(destructors, {
    set(_destructors, key, value) {
      Reflect.set(destructors, key, value);
      // Every method that adds to an array sets its length last.
      if (key === 'length' && !isDue && destructors.length > 0) {
        isDue = true;
        hubOf(stream).lifecycle.addCleanUp(runAll);
      }
      return true;
    },
  });
  lists.set(stream, list);
  return list;
}
