import { expectTypeOf } from 'expect-type';
import _, { batch, filter, map, type Pipeline, pipeline, pluck, type Stream, take } from 'strath';
import { distribute } from 'strath/bullmq';
import { formatCsv, parseCsv, parseJsonLines, parseSse } from 'strath/formats';
import { exec, mapThreads } from 'strath/node';

declare const numbers: Stream<number>;
declare const words: Stream<string>;
declare const users: Stream<{ id: number; name: string }>;
const length = (word: string) => word.length;

// The source comes last, in one call or in several.
expectTypeOf(map(length, ['a'])).toEqualTypeOf<Stream<number>>();
expectTypeOf(map(length)(words)).toEqualTypeOf<Stream<number>>();
expectTypeOf(take(2)(words)).toEqualTypeOf<Stream<string>>();
expectTypeOf(pluck('name')(users)).toEqualTypeOf<Stream<string>>();
expectTypeOf(_.window(3, { step: 3 })(words)).toEqualTypeOf<Stream<string[]>>();
expectTypeOf(_.window(3, words)).toEqualTypeOf<Stream<string[]>>();
expectTypeOf(_.reduce(0)((sum: number, n: number) => sum + n)(numbers)).toEqualTypeOf<Stream<number>>();
// @ts-expect-error: the callback wants text
map(length)(numbers);

// `through` gives a callback its argument's type.
expectTypeOf(words.through(map((word) => word.length))).toEqualTypeOf<Stream<number>>();
expectTypeOf(words.through(batch(2))).toEqualTypeOf<Stream<string[]>>();
expectTypeOf(words.through(_.collect())).toEqualTypeOf<Stream<string[]>>();
expectTypeOf(users.through(pluck('id'))).toEqualTypeOf<Stream<number>>();
expectTypeOf(words.through((source) => source.toArray())).toEqualTypeOf<Promise<string[]>>();

const lengths = pipeline(
  map(length),
  filter((n) => n > 1),
  batch(2),
);
expectTypeOf(lengths).toEqualTypeOf<Pipeline<string, number[]>>();
expectTypeOf(words.through(lengths)).toEqualTypeOf<Stream<number[]>>();
expectTypeOf(
  words.through(
    pipeline(
      lengths,
      map((all) => all.join()),
    ),
  ),
).toEqualTypeOf<Stream<string>>();
expectTypeOf(
  words.through(
    pipeline(
      map((word) => word.length),
      take(1),
    ),
  ),
).toEqualTypeOf<Stream<number>>();
for await (const all of lengths) expectTypeOf(all).toEqualTypeOf<number[]>();
expectTypeOf(pipeline<string, number>(map(length), _())).toEqualTypeOf<Pipeline<string, number>>();
// @ts-expect-error: the pipeline takes text
numbers.through(lengths);
// @ts-expect-error: the steps do not fit together
pipeline(map(length), map(length));

// The subpaths.
expectTypeOf(words.through(parseCsv())).toEqualTypeOf<Stream<Record<string, string>>>();
expectTypeOf(words.through(parseSse({ lastEventId: '5' })).pluck('data')).toEqualTypeOf<Stream<string>>();
expectTypeOf(words.through(parseSse({ positions: true })).map(({ data }) => data)).toEqualTypeOf<
  Stream<string | undefined>
>();
expectTypeOf(words.through(parseCsv({ header: false }))).toEqualTypeOf<Stream<string[]>>();
expectTypeOf(words.through(parseCsv({ convert: { age: Number } })).pluck('age')).toEqualTypeOf<
  Stream<number>
>();
expectTypeOf(words.through(parseJsonLines())).toEqualTypeOf<Stream<unknown>>();
const typed = words.through(parseCsv({ convert: { age: 'integer', born: 'date', isPaid: 'boolean' } }));
expectTypeOf(typed.pluck('age')).toEqualTypeOf<Stream<number | undefined>>();
expectTypeOf(typed.pluck('born')).toEqualTypeOf<Stream<Date | undefined>>();
expectTypeOf(typed.map(({ isPaid, name }) => [isPaid, name] as const)).toEqualTypeOf<
  Stream<readonly [boolean | undefined, string | undefined]>
>();
expectTypeOf(words.through(parseCsv({ columns: ['a', 'b'], convert: { b: 'number' } }))).toEqualTypeOf<
  Stream<{ a: string; b: number | undefined }>
>();
expectTypeOf(words.through(parseCsv({ columns: ['a'], ragged: true }))).toEqualTypeOf<
  Stream<{ a?: string }>
>();
expectTypeOf(
  words
    .through(parseCsv({ ragged: true, convert: { b: (text) => text.length } }))
    .map(({ a, b }) => [a, b] as const),
).toEqualTypeOf<Stream<readonly [string | undefined, number | undefined]>>();
expectTypeOf(words.through(parseCsv({ header: false, convert: { 0: 'date' } }))).toEqualTypeOf<
  Stream<(string | Date | undefined)[]>
>();
expectTypeOf(words.through(parseCsv({ convert: { a: (text) => text.length } })).pluck('a')).toEqualTypeOf<
  Stream<number>
>();
// @ts-expect-error -- there is no such conversion
parseCsv({ convert: { age: 'float' } });
expectTypeOf(users.through(formatCsv())).toEqualTypeOf<Stream<string>>();
expectTypeOf(words.through(exec('sort'))).toEqualTypeOf<Stream<Buffer>>();
expectTypeOf(words.through(mapThreads<string, number>('work.js'))).toEqualTypeOf<Stream<number>>();
expectTypeOf(words.through(distribute('work', { connection: 'redis://127.0.0.1' }))).toEqualTypeOf<
  Stream<unknown>
>();
// @ts-expect-error: numbers are no text
numbers.through(parseCsv());

// Utilities.
expectTypeOf(_.curry((a: number, b: string) => [a, b] as const)(1)('b')).toEqualTypeOf<
  readonly [number, string]
>();
expectTypeOf(_.seq(length, String)).toEqualTypeOf<(word: string) => string>();
// @ts-expect-error: a typed function is still checked
_.partial(length, 1);
