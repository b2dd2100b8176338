import { toStream } from '../sources/to-stream';
import type { Source } from '../sources/types';
import type { AnyFunction } from '../support/guards';

/** The functions that give steps, by which `pipe` knows one that was not called. */
export const stepMakers = new WeakSet<AnyFunction>();

/** Makes a function that takes a method's arguments, and gives a step that calls it on a source. */
export function stepMaker(method: AnyFunction): unknown {
  const maker =
    (...given: unknown[]) =>
    (source: Source<unknown>): unknown =>
      Reflect.apply(method, toStream(source), given);
  stepMakers.add(maker);
  return maker;
}
