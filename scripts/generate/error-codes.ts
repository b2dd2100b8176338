import ts from 'typescript';
import { sourceFiles } from './catalogue';

/** What each code means. A test holds this to the codes that the source uses. */
export const MEANINGS: Record<string, string> = {
  AFTER_NIL: 'Something was pushed or written, or `next` was called, after the end.',
  ALREADY_CONSUMED: 'A stream was given a second reader. Use `fork` or `observe`.',
  AMBIGUOUS_CSV: 'A CSV file could be read in two ways. The message names the option that decides.',
  ASSERTION: 'A `value` failed the test of `assert`.',
  BAD_ITEM: 'An operator met a `value` that it cannot use.',
  BAD_ITERATOR: "An iterator's `next()` gave no result object.",
  BUFFER_OVERFLOW: 'A full `buffer` dropped values. `dropped` is their number.',
  CUT_SHORT: 'The input ended inside a record, an item, an array or an event, or failed inside a line.',
  DISK_FAILED:
    '`sortOnDisk` or `resumable` could not write or read a file, as on a full disk. See the `cause`.',
  EMPTY_TEST: 'The test of `flatFilter` returned an empty source.',
  ERROR_EVENT: 'The `error` event of `fromEvents` was an `Event` with no error. It is the `cause`.',
  EXEC_FAILED: 'A child did not start, was killed, or exited with a code other than 0.',
  EXPECTED_OBJECT: 'An operator such as `pluck` met a `value` that is not an object.',
  EXPECTED_STREAM: 'An operator such as `merge` or `flatMap` met a `value` that is not a source.',
  EXPECTED_TEXT: 'An operator on text met a `value` that is neither text nor bytes.',
  FALSY_ERROR: 'Something failed with a falsy value, which is the `cause`.',
  INTERRUPTED: 'A `(push, next)` generator was stopped because a consumer threw. That error is the `cause`.',
  INVALID_ARGUMENT: 'An argument or option is wrong. A `TypeError`, thrown at the call.',
  INVALID_CSV: 'The record on `line` does not fit the header, is badly quoted, or was refused by `convert`.',
  INVALID_ENCODING:
    'The bytes at `offset` are not text in the encoding that was given or assumed, or are compressed.',
  INVALID_JSON: 'The text on `line` is not valid JSON, or has no array at the `path`.',
  INVALID_MODULE: 'The module given to `mapThreads` exports no function.',
  INVALID_SOURCE: '`_()` was given something that it cannot read. A `TypeError`.',
  JOB_FAILED: 'BullMQ gave up the batch that held `value`, or a worker refused it.',
  LATE: 'A `value` came to `windowByTime` after all its windows had closed. Allow more `lateness`.',
  LOCKED: 'A live process is running the `resumable` job that has this store.',
  MISSING_PEER: 'An optional package is not installed. The message has the command.',
  MULTIPLE_VALUES: '`toPromise` or `toCallback` met a second item.',
  NEEDS_NODE: 'A method that needs Node was called elsewhere.',
  NOT_CLONEABLE: 'An item or a result cannot be copied between threads, or to a file.',
  NOT_JSON: 'JSON would change an item or a result of `distribute`.',
  NOT_MONITORED: '`stats` was called on a stream that is not monitored.',
  NOT_RESUMABLE: 'An operator or a value in the steps of `resumable` could not be saved and brought back.',
  NOT_SORTED: 'A source of `joinSorted` has a row, `value`, that is out of order.',
  NO_THREAD_ENTRY: '`mapThreads` was bundled, which leaves out the file that its threads start from.',
  NULL_VALUE: '`toNodeStream` or `toNodeTransform` met `null`, which a Node stream cannot carry.',
  OLD_PEER: 'An optional package, or Redis, is too old. The message names the oldest version that works.',
  PIPELINE_USED: 'A `_.pipeline` was piped to a second time, or has a stream as a step and was used again.',
  PREMATURE_CLOSE:
    'A Node source or a destination closed before the end, or a transform was written to after it.',
  REDIS_FAILED: 'Redis refused a command for good, or went on refusing it for `connectTimeout`.',
  REDIS_UNREACHABLE: 'Redis refused the connection, or was silent for `connectTimeout`.',
  RELEASED: 'A stream was read again after `take` or the like had closed it. Use `keepOpen`.',
  STATE_MISMATCH:
    'The saved state of `resumable` is damaged, or does not fit the steps, the source or the files.',
  STEPS_USED: 'A `checkpoint` restarted its steps, which use a duplex that has ended. Make it inside them.',
  THREAD_CRASHED: 'A thread of `mapThreads` died while it had `value`.',
  TIMEOUT: 'Something took longer than its time-out. The `name` is `TimeoutError`.',
  TOO_DEEP: 'JSON is nested more than 1,000 deep.',
  TOO_LONG: 'A line, record, item, event, piece or match is longer than `maxLength` allows.',
  TOO_MANY_FAILURES: 'More values failed than the `max` of `deadLetter`. The last error is the `cause`.',
  TOO_SLOW: 'A subscriber of `broadcast` fell more than `buffer` items behind.',
  UNHANDLED_ERROR: 'An `error` event had no listener, and the error, the `cause`, is not an object.',
  UNWRITABLE: 'A `value` cannot be written as CSV, JSON or an event.',
  WOULD_WAIT: '`toArraySync` or `toIterator` met a stream that has to wait.',
};

/** The calls whose first argument is a code. */
const MAKERS = /^(strathError|this\.(reporter\.)?(fault|faultAt|reject|refuse|giveUp))$/;

/** The codes that the source uses, sorted and without their prefix. */
export function codesInSource(): string[] {
  const codes = new Set<string>();
  const visit = (node: ts.Node): void => {
    const [code] = ts.isCallExpression(node) && MAKERS.test(node.expression.getText()) ? node.arguments : [];
    for (const [literal] of code?.getText().matchAll(/(?<=')[A-Z_]+(?=')/g) ?? []) codes.add(literal);
    node.forEachChild(visit);
  };
  sourceFiles().forEach(visit);
  return [...codes].sort();
}

export function errorCodeTable(): string {
  const rows = codesInSource().map((code) => `| \`STRATH_${code}\` | ${MEANINGS[code] ?? ''} |`);
  return ['| Code | Means |', '| --- | --- |', ...rows].join('\n');
}
