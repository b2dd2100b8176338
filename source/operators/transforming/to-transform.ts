import { Trait } from '../../core/flag';
import { type NodeTransformOptions, nodeTransformOf } from '../../sinks/node-transform';
import { type WebTransform, webTransformOf } from '../../sinks/web-transform';
import type { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import type { Duplex } from '../../support/node-types';
import type { Pipeline } from './pipeline';

/**
 * Returns a new Node `Duplex` that runs a pipeline's steps, for Node's `pipeline`, gulp and the like.
 *
 * - Each call is a use of its own, so a pipeline of functions serves any number of them, even at once.
 * - Both sides are in object mode, unless the options say otherwise. It holds what the steps do, and each
 *   side's `highWaterMark`.
 * - The first error destroys it: once the values before that have been read, or at once if it has no reader.
 *   So does a `null`, which Node's streams cannot carry.
 * - If the steps finish early, as after `take`, it ends, and discards further writes. So Node's `pipeline`
 *   still reads its source to the end.
 * - Destroying it closes the steps. Its `close` event waits for their clean-up, whose failure is then a warning.
 *
 * @twinType { <In, Out>(pipeline: Pipeline<In, Out>): Duplex; <In, Out>(options: NodeTransformOptions, pipeline: Pipeline<In, Out>): Duplex; (options?: NodeTransformOptions): <In, Out>(pipeline: Pipeline<In, Out>) => Duplex }
 * @example
 * import { Readable } from 'node:stream';
 *
 * const pairs = _.pipeline((numbers: _.Stream<number>) => numbers.batch(2));
 * console.log(await Readable.from([1, 2, 3]).pipe(pairs.toNodeTransform()).toArray());
 * // => [ [ 1, 2 ], [ 3 ] ]
 */
export function toNodeTransform<In, Out>(this: Pipeline<In, Out>, options?: NodeTransformOptions): Duplex {
  return nodeTransformOf(stepsOf('toNodeTransform', this as Pipeline<unknown, unknown>), options);
}

/**
 * Returns a new `{ readable, writable }` that runs a pipeline's steps, for a web stream's `pipeThrough`.
 *
 * - Each call is a use of its own, so a pipeline of functions serves any number of them, even at once.
 * - As with a `TransformStream`, a write waits until the readable side is read. It holds that one value, and
 *   what the steps do.
 * - The first error fails both sides. Cancelling or aborting one side closes the steps, and fails the other.
 * - If the steps finish early, as after `take`, the readable side ends and further writes fail, as after a
 *   transform's `terminate()`. So `pipeThrough` cancels its source.
 *
 * @twinType <In, Out>(pipeline: Pipeline<In, Out>) => WebTransform<In, Out>
 * @example
 * const lines = _.pipeline((bytes: _.Stream<Uint8Array>) => bytes.lines());
 * const body = new Blob(['one\ntwo']).stream();
 * console.log(await _(body.pipeThrough(lines.toWebTransform())).toArray());
 * // => [ 'one', 'two' ]
 */
export function toWebTransform<In, Out>(this: Pipeline<In, Out>): WebTransform<In, Out> {
  return webTransformOf(stepsOf('toWebTransform', this));
}

function stepsOf<In, Out>(name: string, pipeline: Pipeline<In, Out>): (source: Stream<In>) => Stream<Out> {
  check(pipeline._channel.has(Trait.Written), name, 'its stream', 'one that _.pipeline made', pipeline);
  return (source) => source.through(pipeline);
}
