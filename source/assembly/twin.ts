import { create } from '../sources/create';
import { isSourceObject } from '../sources/to-stream';
import { Stream } from '../stream/stream';

/** How many arguments a twin waits for, and whether one more may come: options, or a callback. */
export type Arity = readonly [required: number, optional?: 'options' | 'callback'];

type Method = (this: Stream<unknown>, ...parameters: unknown[]) => unknown;

/** Makes the curried top-level function of a method, which takes the source last. */
export function twinOf(method: Method, [required, optional]: Arity): (...given: unknown[]) => unknown {
  const isSource = (value: unknown): boolean =>
    typeof value === 'function' ? optional !== 'callback' : isSourceObject(value);
  const call = (given: unknown[]): unknown => {
    const hasOptional = optional !== undefined && given.length > required && !isSource(given[required]);
    const count = hasOptional ? required + 1 : required;
    if (given.length <= count) {
      const isWaitingForSource = given.length === count;
      // As a step of a pipeline, it is called again and again with one stream.
      return (...more: unknown[]) =>
        isWaitingForSource && more.length === 1 && more[0] instanceof Stream
          ? method.apply(more[0], given)
          : call([...given, ...more]);
    }
    return method.apply(create(given[count] as Stream<unknown>), given.slice(0, count));
  };
  return (...given) => call(given);
}
