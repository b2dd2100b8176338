import { readFile } from 'node:fs';
import { expectTypeOf } from 'expect-type';
import _ from 'strath';
import * as lean from 'strath/lean';
import { filter, map, pipe, type Stream, take, toArray } from 'strath/lean';

declare const users: Stream<{ name: string; age: number }>;

// Each step's types follow from the step before.
expectTypeOf(
  pipe(
    [1, 2, 3],
    map((n) => n * 2),
    filter((n) => n > 2),
    toArray(),
  ),
).toEqualTypeOf<Promise<number[]>>();
expectTypeOf(pipe(new Set([1]))).toEqualTypeOf<Stream<number>>();
expectTypeOf(
  pipe(
    [1, 'a'],
    take(2),
    filter((x) => typeof x === 'string'),
  ),
).toEqualTypeOf<Stream<string>>();
expectTypeOf(pipe(users, lean.where({ age: 1 }), lean.pluck('name'), lean.batch(2))).toEqualTypeOf<
  Stream<string[]>
>();
expectTypeOf(
  pipe(
    users,
    lean.mapAsync(async ({ age }) => age, { concurrency: 2 }),
  ),
).toEqualTypeOf<Stream<number>>();
expectTypeOf(
  pipe(
    users,
    lean.reduce(0, (sum, { age }) => sum + age),
    lean.toPromise(),
  ),
).toEqualTypeOf<Promise<number>>();
expectTypeOf(pipe(users, lean.head(), lean.pluck('age'), lean.toPromise())).toEqualTypeOf<
  Promise<number | undefined>
>();
expectTypeOf(
  pipe(
    [1],
    lean.flatMap((n) => lean.range(0, n)),
  ),
).toEqualTypeOf<Stream<number>>();
expectTypeOf(pipe([lean.of(1)], lean.merge())).toEqualTypeOf<Stream<number>>();
expectTypeOf(pipe([[lean.of('a')]], lean.flatten())).toEqualTypeOf<Stream<string>>();
expectTypeOf(pipe([1], lean.zip(['a']))).toEqualTypeOf<Stream<[number, string]>>();
expectTypeOf(
  pipe(
    [1],
    lean.partition((n) => n > 0),
  )[0],
).toEqualTypeOf<Stream<number>>();
expectTypeOf(
  pipe(
    [1],
    lean.errors((error) => error.code),
  ),
).toEqualTypeOf<Stream<number>>();
expectTypeOf(pipe(['{}'], lean.parseJsonLines())).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(lean.wrapCallback(readFile)('file', 'utf8')).toEqualTypeOf<Stream<string>>();
expectTypeOf(lean.combineLatest()([users, ['a']])).toExtend<Stream<[object, string]>>();

// A step can be kept, and used on anything.
const firstTwo = take(2);
expectTypeOf(firstTwo(['a'])).toEqualTypeOf<Stream<string>>();

// @ts-expect-error: a step must fit the values
pipe(['a'], lean.sum());
// @ts-expect-error: the methods come with the main entry
users.take(1);

// The two entries' streams go both ways.
expectTypeOf(_(lean.of(1))).toEqualTypeOf<_.Stream<number>>();
expectTypeOf(pipe(_([1]), map(String))).toEqualTypeOf<Stream<string>>();
for await (const user of users) expectTypeOf(user.age).toEqualTypeOf<number>();
