import { callStep } from '../operators/transforming/iterable-step';
import { type NodeTransformOptions, nodeTransformOf } from '../sinks/node-transform';
import { type WebTransform, webTransformOf } from '../sinks/web-transform';
import { checkFunction } from '../support/arguments';
import type { Duplex } from '../support/node-types';
import type { Stream } from './stream';

/**
 * Returns a new Node `Duplex` that runs `steps`, a function from a stream to a stream or another async iterable.
 *
 * It works as the main entry's [method of a pipeline](transforming.md#tonodetransform) does.
 *
 * @example
 * import { Readable } from 'node:stream';
 * import { batch, toNodeTransform } from 'strath/lean';
 *
 * console.log(await Readable.from([1, 2, 3]).pipe(toNodeTransform(batch(2))).toArray());
 * // => [ [ 1, 2 ], [ 3 ] ]
 */
export function toNodeTransform<In>(
  steps: (source: Stream<In>) => AsyncIterable<unknown>,
  options?: NodeTransformOptions,
): Duplex {
  checkFunction('toNodeTransform', 'steps', steps);
  return nodeTransformOf((source) => callStep(steps as never, source), options);
}

/**
 * Returns a new `{ readable, writable }` that runs `steps`, a function from a stream to a stream or another async
 * iterable.
 *
 * It works as the main entry's [method of a pipeline](transforming.md#towebtransform) does.
 *
 * @example
 * import { lines, pipe, type Stream, toArray, toWebTransform } from 'strath/lean';
 *
 * const split = (bytes: Stream<Uint8Array>) => pipe(bytes, lines());
 * console.log(await pipe(new Blob(['one\ntwo']).stream().pipeThrough(toWebTransform(split)), toArray()));
 * // => [ 'one', 'two' ]
 */
export function toWebTransform<In, Out>(
  steps: (source: Stream<In>) => AsyncIterable<Out>,
): WebTransform<In, Out> {
  checkFunction('toWebTransform', 'steps', steps);
  return webTransformOf((source) => callStep(steps as never, source)) as WebTransform<In, Out>;
}
