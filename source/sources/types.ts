import type { Nil } from '../core/nil';
import type { Push } from '../stages/scripted';
import type { Stream } from '../stream/stream';
import type { Untyped } from '../support/guards';
import type { NodeBuffer, NodeReadableStream } from '../support/node-types';

/** Asks for the handler to be called again or, given a source, hands the stream over to that. */
export type Next<T> = (source?: Source<T>) => void;

/** Called whenever the stream wants more, once it has called `next` since the last time. */
export type PushGenerator<T> = (push: Push<T>, next: Next<T>) => unknown;

/** A `function*` or `async function*`. It gets no arguments; these keep a `PushGenerator`'s inferred. */
export type IteratorFactory<T> = (push: Push<T>, next: Next<T>) => Iterator<T> | AsyncIterator<T>;

export interface Observer<T> {
  next: (value: T) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

/** An Observable, such as one of rxjs. */
export interface Subscribable<T> {
  subscribe(observer: Partial<Observer<T>> | ((value: T) => void)): { unsubscribe(): void };
}

/** What the compiler can read a stream's values from, be it of Strath or of Highland. */
export interface Pullable<T> {
  pull: unknown;
  toArray(callback: (values: T[]) => void): void;
}

/** A Node stream, which one of Strath is not, though it can stand in for one. */
export type NodeReadable = NodeReadableStream & { pull?: never };

/** A Node stream that is known to carry bytes, or text if it has an encoding: a file, socket, message or zlib. */
export type ByteStream = NodeReadableStream &
  ({ bytesRead: number } | { bytesWritten: number } | { httpVersion: string });

/** What a Node stream gives, as far as its type tells. Node's own types say `any`. */
export type ChunkOf<Given> = Given extends ByteStream ? string | NodeBuffer : unknown;

declare const untyped: unique symbol;

/** No value has this type, so only an argument of the type `any` fits it. */
export interface OnlyAny {
  readonly [untyped]: true;
}

/** What an operator such as `flatMap` or `merge` can open. A string is a value, never a source. */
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

/** Anything that `_()` takes as its one argument. */
export type Source<T> = Inner<T> | PushGenerator<T> | IteratorFactory<T>;

/** Makes one value of several arguments: by a function, as an array of so many, or as an object with these keys. */
export type MappingHint = Untyped | number | readonly string[];
