import type { FaultOrigin } from '../core/fault';
import { Trait } from '../core/flag';
import { type Nature, STATELESS } from '../core/nature';
import type { Nil } from '../core/nil';
import { Blank } from '../core/stage';
import { Forwarder } from '../stages/forwarder';
import { Stream } from '../stream/stream';
import { checkFunction } from '../support/arguments';
import type { NodeBuffer } from '../support/node-types';
import { streamOfArray } from './array';
import { passBlame } from './blame';
import { toStream } from './to-stream';
import type { ByteStream, NodeReadable, OnlyAny, Source } from './types';

/**
 * Works like `_(source)`, but does not copy an array.
 *
 * If you change the array before it has been read, the stream sees the change.
 *
 * @signature <T>(source: Source<T>): Stream<T>
 * @example
 * _.from([1, 2, 3]).toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function from<T>(source: readonly (T | Nil)[]): Stream<T>;
export function from<Given extends OnlyAny>(source: Given): Stream<Given>;
export function from<T = string | NodeBuffer, Readable extends ByteStream = ByteStream>(
  source: Readable,
): Stream<T>;
export function from<T = unknown, Readable extends NodeReadable = NodeReadable>(source: Readable): Stream<T>;
export function from<T>(source: Source<T>): Stream<T>;
export function from<T>(source: Source<T>): Stream<T> {
  return Array.isArray(source) ? streamOfArray<T>(source) : toStream(source);
}

/**
 * Makes a stream of one value.
 *
 * @example
 * _.of([1, 2]).toArray(console.log);
 * // => [ [ 1, 2 ] ]
 */
export function of<T>(value: T): Stream<T> {
  return from([value]);
}

/**
 * Makes a stream that ends at once, with no values.
 *
 * @example
 * _.empty().toArray(console.log);
 * // => []
 */
export function empty<T = never>(): Stream<T> {
  return from<T>([]);
}

/**
 * Makes a stream of one error.
 *
 * @example
 * _.fromError(new Error('no')).toCallback((error) => console.log(error?.message));
 * // => no
 */
export function fromError<T = never>(error: unknown): Stream<T> {
  const source = new Blank<T>('fromError');
  source.output.fail(error);
  source.output.finish();
  return new Stream(source);
}

/**
 * Calls `factory` when reading starts, and reads the source that it returns.
 *
 * @example
 * const stream = _.defer(() => ['made', 'late']);
 * stream.toArray(console.log);
 * // => [ 'made', 'late' ]
 */
export function defer<T>(factory: () => Source<T>): Stream<T> {
  checkFunction('defer', 'factory', factory);
  return deferred('defer', factory);
}

/** `defer`, under another operator's name. */
export function deferred<T>(name: string, factory: () => Source<T>): Stream<T> {
  return new Stream(new DeferredSource(name, factory));
}

class DeferredSource<T> extends Forwarder<never, T> {
  private blamed: FaultOrigin | undefined = undefined;

  constructor(
    name: string,
    private readonly factory: () => Source<T>,
  ) {
    super(name, undefined, Trait.Verbatim);
  }

  get nature(): Nature {
    return STATELESS;
  }

  override blame(origin: FaultOrigin): void {
    this.blamed ??= origin;
  }

  protected override proceed(): void {
    const { factory } = this;
    let source;
    try {
      source = toStream(factory());
    } catch (error) {
      this.output.finishWith(error);
      return;
    }
    passBlame(source._channel, this.blamed);
    this.forward(source, 'rest');
  }
}
