import { optionalReaders, toStreamWith } from '../sources/to-stream';
import type { Source } from '../sources/types';
import type { Stream } from '../stream/stream';
import { strathError } from '../support/errors';
import type { AnyFunction } from '../support/guards';

/** The functions that give steps, by which `pipe` knows one that was not called. */
export const stepMakers = new WeakSet<AnyFunction>();

/** Makes a function that takes a method's arguments, and gives a step that calls it on a source. */
export function stepMaker(method: AnyFunction): unknown {
  const maker =
    (...given: unknown[]) =>
    (source: Source<unknown>): unknown =>
      Reflect.apply(method, open(source), given);
  stepMakers.add(maker);
  return maker;
}

export function open(source: Source<unknown>): Stream<unknown> {
  return toStreamWith(source, optionalReaders.pushGenerator ?? refuseGenerator);
}

function refuseGenerator(): never {
  throw strathError('INVALID_SOURCE', 'Give a (push, next) generator to from() first', undefined, TypeError);
}
