/** What the library's errors have beside their `code`. */
interface ErrorDetails {
  STRATH_AMBIGUOUS_CSV: { line: number; value: string };
  STRATH_ASSERTION: { value: unknown };
  STRATH_BAD_ITEM: { value: unknown };
  STRATH_BUFFER_OVERFLOW: { dropped: number };
  STRATH_CUT_SHORT: { line: number; value?: string };
  STRATH_EXEC_FAILED: { exitCode: number | null; signal: string | null; stderr: string };
  STRATH_EXPECTED_OBJECT: { value: unknown };
  STRATH_EXPECTED_STREAM: { value: unknown };
  STRATH_EXPECTED_TEXT: { value: unknown };
  STRATH_INVALID_CSV: { line: number; value: string; column?: string };
  STRATH_INVALID_ENCODING: { offset: number; line?: number | undefined };
  STRATH_INVALID_JSON: { line: number; value: string };
  STRATH_JOB_FAILED: { value: unknown };
  STRATH_LATE: { value: unknown };
  STRATH_NOT_CLONEABLE: { value: unknown };
  STRATH_NOT_JSON: { value: unknown };
  STRATH_NOT_SORTED: { value: unknown };
  STRATH_THREAD_CRASHED: { value?: unknown };
  STRATH_TIMEOUT: { value?: unknown };
  STRATH_TOO_DEEP: { line: number; value: string };
  STRATH_TOO_LONG: { line?: number; value?: string };
  STRATH_UNWRITABLE: { value: unknown };
}

/**
 * The error that a listener or an error handler gets: an `Error` that may have a `code`.
 *
 * Compare `code` with one of Strath's codes, and TypeScript knows that error's fields, such as `line` and
 * `value`.
 *
 * @example
 * _([1]).assert((n) => n > 1).errors((error) => {
 *   if (error.code === 'STRATH_ASSERTION') console.log(error.value);
 * }).resume();
 * // => 1
 */
export type ErrorItem =
  | { [Code in keyof ErrorDetails]: Error & { code: Code } & ErrorDetails[Code] }[keyof ErrorDetails]
  | ForeignError
  | AnyCode;

/** Narrowing by one of our codes rules this out, which it could not do if `code` were any `string`. */
type ForeignError = Error & { code?: NotStartingWith<'STRATH_'> };

/** Lets `code` be any `string` all the same. No narrowing rules this out, so it adds nothing to a detail. */
type AnyCode = Error & { code: string } & Record<KeyOfAny<ErrorDetails[keyof ErrorDetails]>, never>;

type KeyOfAny<Union> = Union extends unknown ? keyof Union : never;

type NotStartingWith<Prefix> = Prefix extends `${infer First}${infer Rest}`
  ? `${Exclude<Capital | Lowercase<Capital>, First>}${string}` | `${First}${NotStartingWith<Rest>}`
  : never;

type Capital = LettersOf<'ABCDEFGHIJKLMNOPQRSTUVWXYZ'>;

type LettersOf<Text> = Text extends `${infer First}${infer Rest}` ? First | LettersOf<Rest> : never;
