import { expectTypeOf } from 'expect-type';
import _, { type Stream } from 'strath';

interface User {
  id: number;
  name: string;
  tags?: string[];
}

declare const numbers: Stream<number>;
declare const words: Stream<string>;
declare const users: Stream<User>;
declare const mixed: Stream<string | number | null>;
declare const nested: Stream<Stream<number>>;
const isText = (value: unknown): value is string => typeof value === 'string';

/** The type of a stream's values. */
declare function valueOf<T>(stream: Stream<T>): T;

// Results are inferred.
expectTypeOf(numbers.map(String)).toEqualTypeOf<Stream<string>>();
expectTypeOf(numbers.map((n) => (n > 1 ? _.nil : n))).toEqualTypeOf<Stream<number>>();
expectTypeOf(numbers.mapAsync(async (n, { index }) => [n, index])).toEqualTypeOf<Stream<number[]>>();
expectTypeOf(numbers.flatMap((n) => [String(n)])).toEqualTypeOf<Stream<string>>();
expectTypeOf(numbers.flatMap(async (n) => n > 1)).toEqualTypeOf<Stream<boolean>>();
expectTypeOf(numbers.switchMap(() => words)).toEqualTypeOf<Stream<string>>();
expectTypeOf(numbers.reduce('', (text, n) => text + String(n))).toEqualTypeOf<Stream<string>>();
expectTypeOf(numbers.scan((sum, n) => sum + n, 0)).toEqualTypeOf<Stream<number>>();
expectTypeOf(words.reduceAsync(0, async (sum, word) => sum + word.length)).toEqualTypeOf<Stream<number>>();
expectTypeOf(numbers.concat(words).append(null)).toEqualTypeOf<Stream<number | string | null>>();
expectTypeOf(numbers.otherwise(() => words)).toEqualTypeOf<Stream<number | string>>();
expectTypeOf(numbers.errors((error, push) => push(error))).toEqualTypeOf<Stream<number>>();
expectTypeOf(numbers.batch(2).window(2)).toEqualTypeOf<Stream<number[][]>>();
expectTypeOf(words.withIndex()).toEqualTypeOf<Stream<[index: number, value: string]>>();
expectTypeOf(numbers.invoke('toFixed', [2])).toEqualTypeOf<Stream<string>>();
expectTypeOf(users.group('name')).toEqualTypeOf<Stream<Record<string, User[]>>>();
expectTypeOf(valueOf(users.demux('id'))).toEqualTypeOf<[key: number, values: Stream<User>]>();
expectTypeOf(
  valueOf(
    users.reduceBy(
      'name',
      () => 0,
      (n) => n + 1,
    ),
  ),
).toEqualTypeOf<[key: string, result: number]>();
expectTypeOf(numbers.diverge(2)).toEqualTypeOf<Stream<Stream<number>>>();
expectTypeOf(numbers.ap(_.of(String))).toEqualTypeOf<Stream<string>>();
expectTypeOf(words.match(/a/)).toEqualTypeOf<Stream<RegExpExecArray>>();
expectTypeOf(words.encode().lines()).toEqualTypeOf<Stream<string>>();

// Guards narrow.
expectTypeOf(mixed.filter(isText)).toEqualTypeOf<Stream<string>>();
expectTypeOf(mixed.filter((value) => value !== null)).toEqualTypeOf<Stream<string | number>>();
expectTypeOf(mixed.reject(isText)).toEqualTypeOf<Stream<number | null>>();
expectTypeOf(mixed.compact()).toEqualTypeOf<Stream<string | number>>();
expectTypeOf(mixed.find(isText)).toEqualTypeOf<Stream<string>>();
expectTypeOf(mixed.takeWhile(isText)).toEqualTypeOf<Stream<string>>();
expectTypeOf(mixed.assert(isText)).toEqualTypeOf<Stream<string>>();
expectTypeOf(mixed.partition(isText)).toEqualTypeOf<
  [passing: Stream<string>, failing: Stream<number | null>]
>();

// Keys are known.
expectTypeOf(users.pluck('tags')).toEqualTypeOf<Stream<string[] | undefined>>();
expectTypeOf(users.pick(['id'])).toEqualTypeOf<Stream<Pick<User, 'id'>>>();
expectTypeOf(valueOf(users.omit(['id']))).toEqualTypeOf<{ name: string; tags?: string[] }>();
expectTypeOf(valueOf(users.pick(['id']).assign(({ id }) => ({ id: String(id) })))).toEqualTypeOf<{
  id: string;
}>();
// @ts-expect-error: no such key
users.pluck('nmae');
// @ts-expect-error: no such key
users.pick(['nmae']);
// @ts-expect-error: no such key
users.omit(['nmae']);
// @ts-expect-error: no such key
users.group('nmae');
// @ts-expect-error: no such key
users.uniqOn('nmae');
// @ts-expect-error: the key has another type
users.where({ id: 'one' });

// Streams of streams.
expectTypeOf(nested.merge()).toEqualTypeOf<Stream<number>>();
expectTypeOf(words.map(async (word) => word.length).parallel(2)).toEqualTypeOf<Stream<number>>();
expectTypeOf(_([[nested]]).flatten()).toEqualTypeOf<Stream<number>>();
expectTypeOf(_([1, ['a', [true]]]).flatten()).toEqualTypeOf<Stream<number | string | boolean>>();
expectTypeOf(numbers.zip(words)).toEqualTypeOf<Stream<[number, string]>>();
expectTypeOf(nested.zipAll0()).toEqualTypeOf<Stream<number[]>>();
expectTypeOf(nested.mergeSorted((a, b) => a - b)).toEqualTypeOf<Stream<number>>();

// An operator on the wrong kind of stream does not compile.
// @ts-expect-error: numbers are no sources
numbers.merge();
// @ts-expect-error: nor is text
words.sequence();
// @ts-expect-error: nor is what this gives
numbers.flatMap((n) => n + 1);
// @ts-expect-error: numbers are no text
numbers.lines();
// @ts-expect-error: text is no number
words.sum();
// @ts-expect-error: numbers are no functions
numbers.nfcall([]);
// @ts-expect-error: a write must fit
numbers.writeAsync('one');

// Consumers.
expectTypeOf(numbers.toArray()).toEqualTypeOf<Promise<number[]>>();
expectTypeOf(numbers.toPromise()).toEqualTypeOf<Promise<number | undefined>>();
expectTypeOf(numbers.toWebStream()).toEqualTypeOf<ReadableStream<number>>();
expectTypeOf([...numbers.toIterator()]).toEqualTypeOf<number[]>();
expectTypeOf(numbers.explain()).toEqualTypeOf<string>();
expectTypeOf(numbers.explain({ format: 'json' })).toEqualTypeOf<_.Explanation>();
for await (const n of numbers) expectTypeOf(n).toEqualTypeOf<number>();
numbers.on('data', (n) => expectTypeOf(n).toEqualTypeOf<number>());
numbers.once('error', (error) => expectTypeOf(error.message).toEqualTypeOf<string>());
