import { expectTypeOf } from 'expect-type';
import _, { type Stream } from 'strath';

declare const numbers: Stream<number>;
declare const words: Stream<string>;

// What always gives a value is never `undefined`.
expectTypeOf(await words.count().toPromise()).toEqualTypeOf<number>();
expectTypeOf(await numbers.sum().toPromise({})).toEqualTypeOf<number>();
expectTypeOf(await numbers.reduce('', (text, n) => text + String(n)).toPromise()).toEqualTypeOf<string>();
expectTypeOf(await numbers.collect().toPromise()).toEqualTypeOf<number[]>();
expectTypeOf(await numbers.some(Boolean).toPromise()).toEqualTypeOf<boolean>();
expectTypeOf(await _.toPromise(_.count(words))).toEqualTypeOf<number>();
expectTypeOf(await _.toPromise([1])).toEqualTypeOf<number | undefined>();
expectTypeOf(await numbers.max().toPromise()).toEqualTypeOf<number | undefined>();
expectTypeOf(await numbers.sum().filter(Boolean).toPromise()).toEqualTypeOf<number | undefined>();
// @ts-expect-error: where the result goes does not make it certain
const hoped: Promise<number> = numbers.toPromise();

// It is a stream like any other.
let total = numbers.sum();
total = total.filter((n) => n > 0);
expectTypeOf(numbers.sum()).toEqualTypeOf<Stream<number>>();
expectTypeOf(words.flatMap(() => total)).toEqualTypeOf<Stream<number>>();

// Sources of different types combine into a tuple.
expectTypeOf(_([numbers, words]).combineLatest()).toEqualTypeOf<Stream<[number, string]>>();
expectTypeOf(_.combineLatest([numbers, ['a'], Promise.resolve(true)])).toEqualTypeOf<
  Stream<[number, string, boolean]>
>();
expectTypeOf(_([numbers, numbers]).combineLatest()).toEqualTypeOf<Stream<number[]>>();
expectTypeOf(_.combineLatest([numbers, numbers])).toEqualTypeOf<Stream<number[]>>();
expectTypeOf(_([numbers, numbers]).through(_.combineLatest)).toEqualTypeOf<Stream<number[]>>();
expectTypeOf(_([numbers, words]).drop(1).combineLatest()).toEqualTypeOf<Stream<(number | string)[]>>();
expectTypeOf(_([numbers, words])).toEqualTypeOf<Stream<Stream<number> | Stream<string>>>();
// @ts-expect-error: numbers are no sources
numbers.combineLatest();

// The library's errors narrow by their code, and others stay as open as they were.
declare class DatabaseError extends Error {
  code: 'SQLITE_BUSY';
  value: { table: string };
}
numbers.errors((error) => {
  if (error.code === 'STRATH_INVALID_CSV') {
    expectTypeOf(error.line).toEqualTypeOf<number>();
    expectTypeOf(error.value).toEqualTypeOf<string>();
  }
  if (error.code === 'STRATH_BUFFER_OVERFLOW') expectTypeOf(error.dropped).toEqualTypeOf<number>();
  if (error.code === 'STRATH_LATE') expectTypeOf(error.value).toBeUnknown();
  if (error.code === 'STRATH_NOT_SORTED') expectTypeOf(error.value).toBeUnknown();
  if (error.code === 'STRATH_TIMEOUT') expectTypeOf(error.message).toEqualTypeOf<string>();
  // @ts-expect-error: not every error has a line
  error.line;
  // @ts-expect-error: nor has this one
  if (error.code === 'ENOENT') error.line;
  if (error instanceof DatabaseError) error.value.table;
  (error as DatabaseError).value.table;
  (error as NodeJS.ErrnoException).path;
  (error as _.StrathError).line;
});
numbers.errors((error: Error) => {}).errors((error: NodeJS.ErrnoException) => {});
numbers.on('error', (error) => error.code === 'STRATH_EXEC_FAILED' && error.stderr.trim());
