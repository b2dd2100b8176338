import test from 'ava';
import { _, record, streamOf } from '.';

/** An operator's name and arguments, what goes in and what comes out. An `Error` is an error item. */
export type Case = [call: [name: string, ...parameters: unknown[]], input: unknown[], output: unknown[]];

type Callable = (...parameters: unknown[]) => unknown;

/** An error as the library makes it. */
export const failure = (code: string, message: string, details?: object) =>
  Object.assign(new Error(message), details, { code: `STRATH_${code}` });

/** A callback that throws `error` at the value `refused`, and is otherwise `callback`. */
export const refusing =
  <Parameters extends unknown[], Result>(
    refused: unknown,
    error: Error,
    callback: (...all: Parameters) => Result,
  ) =>
  (...parameters: Parameters) => {
    if (parameters.at(-1) === refused) throw error;
    return callback(...parameters);
  };

/** Tests synchronous cases three ways: the method, its twin in one call, and its twin one argument at a time. */
export function testCases(cases: Record<string, Case>): void {
  for (const [title, [[name, ...parameters], input, output]] of Object.entries(cases)) {
    test(title, (t) => {
      const twin = Reflect.get(_, name) as Callable;
      const ways: ((source: _.Stream<unknown>) => unknown)[] = [
        (source) => (Reflect.get(source, name) as Callable).apply(source, parameters),
        (source) => twin(...parameters, source),
        (source) => [...parameters, source].reduce((curried, given) => (curried as Callable)(given), twin),
      ];
      for (const way of ways)
        t.deepEqual(record(way(streamOf(...input)) as _.Stream<unknown>), [...output, _.nil]);
    });
  }
}
