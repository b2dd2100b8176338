// Says what is wrong with a record, in words that complete "line 3 …", and which option would read it.
import type { RecordReader } from './records';

/** What the table expected of a record of another width. */
export interface Expected {
  columnCount: number;
  /** More than `columnCount` if the rows end with a delimiter and the header does not. */
  rowWidth: number;
  /** True if so few rows have fitted that the header itself may be at fault. */
  isHeaderInDoubt: boolean;
  /** True if no row has fitted, and this one has a field more than the header, as R writes its row names. */
  mayHaveRowNames: boolean;
  /** True if the record lacks a column that the program converts, and so evidently needs. */
  lacksNeededColumn: boolean;
}

export const COMMENT_OR_ROW =
  'could be a comment or a row; set comment to skip it, or skipRows to skip only the notes above the header';

const ESCAPE = "if a backslash escapes it, set escape to '\\\\'";

const withHints = (problem: string, ...hints: (string | false)[]): string =>
  hints.some(Boolean) ? `${problem} (${hints.filter(Boolean).join('; ')})` : problem;

export function misfit({ cutter, text, dialect }: RecordReader, expected: Expected): string {
  const { count, fields, hasSurplus } = cutter;
  const { columnCount, rowWidth } = expected;
  const lacksPadding = !hasSurplus && count >= columnCount && rowWidth > columnCount;
  const others = lacksPadding ? `other rows have ${rowWidth}` : `the header has ${columnCount}`;
  const isComment = /^(?:#|\/\/|```)/.test(text);
  const opensSingleQuote = dialect.quote === '"' && fields.some((field) => /^'.*[^']$/.test(field));
  return withHints(
    `has ${count} field${count === 1 ? '' : 's'} where ${others}`,
    isComment && 'if it is a comment, set comment',
    hasSurplus && opensSingleQuote && 'if fields are in single quotes, set quote',
    expected.isHeaderInDoubt && 'if the header was misread, set skipRows or delimiter',
    hasSurplus && expected.mayHaveRowNames && 'if it lacks a name, set columns and header: true',
    !hasSurplus && !isComment && !expected.lacksNeededColumn && 'to allow that, set ragged',
  );
}

export function badQuote({ flaw, text, dialect }: RecordReader): string {
  const mayBeEscaped = dialect.escape === '' && text.includes(`\\${dialect.quote}`);
  if (flaw === 'padded quote')
    return 'has a space before a quoted field (set trim to true, or to false to keep the quotes)';
  if (flaw === 'unclosed')
    return withHints('starts a record with a quote that is never closed', mayBeEscaped && ESCAPE);
  return withHints(
    'starts a record with a quote inside a quoted field that is not doubled',
    text.includes('" "') && dialect.delimiter !== ' ' && 'if spaces divide the fields, set delimiter to " "',
    mayBeEscaped ? ESCAPE : 'if quotes are ordinary text, set quote to false',
  );
}
