import type { Nil } from '../core/nil';
import type { Push } from '../stages/push-stage';
import type { Stream } from '../stream/stream';
import type { Untyped } from '../support/guards';
import type { NodeBuffer, NodeReadableStream } from '../support/node-types';

/**
 * Asks for the handler to be called again. Given a source, it continues the stream with that source instead.
 */
export type Next<T> = (source?: Source<T>) => void;

/** A function that makes a stream's items. After it calls `next`, it is called again when more are wanted. */
export type PushGenerator<T> = (push: Push<T>, next: Next<T>) => unknown;

/**
 * A `function*` or `async function*`. It gets no arguments. They are declared only so that TypeScript infers
 * those of a `PushGenerator`.
 */
export type IteratorFactory<T> = (push: Push<T>, next: Next<T>) => Iterator<T> | AsyncIterator<T>;

/** The callbacks that `subscribe` takes, as in rxjs. */
export interface Observer<T> {
  next: (value: T) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

/** An Observable, such as one of rxjs or of a browser. */
export interface Subscribable<T> {
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a browser's gives nothing
  subscribe(observer: Partial<Observer<T>> | ((value: T) => void)): { unsubscribe(): void } | void;
}

/** `Symbol.observable`, where a library has declared it. */
type ObservableKey = SymbolConstructor extends { observable: infer Key extends symbol } ? Key : never;

/** An object that offers an Observable through the interop method, such as a Redux store. */
export type OffersObservable<T> =
  | Record<'@@observable', () => Subscribable<T>>
  | ([ObservableKey] extends [never] ? never : Record<ObservableKey, () => Subscribable<T>>);

/** A stream of Strath or Highland, reduced to what TypeScript needs to infer the type of its values. */
export interface Pullable<T> {
  pull: unknown;
  toArray(callback: (values: T[]) => void): void;
}

/** A real Node stream. This excludes a Strath stream, which otherwise fits Node's type. */
export type NodeReadable = NodeReadableStream & { pull?: never };

/** A Node stream that is known to carry bytes, or text if it has an encoding: a file, socket, message or zlib. */
export type ByteStream = NodeReadableStream &
  ({ bytesRead: number } | { bytesWritten: number } | { httpVersion: string });

/** What a Node stream gives, as far as its type tells. Node's own types say `any`. */
export type ChunkOf<Given> = Given extends ByteStream ? string | NodeBuffer : unknown;

declare const untyped: unique symbol;

/** A type that only an argument of the type `any` fits. */
export interface OnlyAny {
  readonly [untyped]: true;
}

/** A source that an operator such as `flatMap` or `merge` can read. A string is not one. */
export type Inner<T> =
  | Stream<T>
  | readonly (T | Nil)[]
  | PromiseLike<T>
  | (Iterable<T> & object)
  | AsyncIterable<T>
  | ReadableStream<T>
  | Iterator<T>
  | AsyncIterator<T>
  | Subscribable<T>
  | Pullable<T>;

/** The type of a source's values. Of a union of sources, it is the union of theirs. */
export type ValueOf<Given> = Given extends Stream<infer T> ? T : Given extends Inner<infer T> ? T : never;

/** Anything that `_()` takes as its one argument. */
export type Source<T> = Inner<T> | PushGenerator<T> | IteratorFactory<T>;

/**
 * How to make one value from several arguments. A function is called with them. A number gives an array of
 * that many. An array of names gives an object with those keys.
 */
export type MappingHint = Untyped | number | readonly string[];
