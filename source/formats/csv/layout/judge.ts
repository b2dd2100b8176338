// Turns the readings of a sample into a layout: first the delimiter, then the header, then the doubts
// that only an option can settle.
import type { Dialect } from '../dialect';
import { bestReadings, type Candidate } from './delimiter';
import { codeFence, foreignFormat, singleQuotes, unusualDelimiter } from './doubts';
import { headerOfColumn, headerOfTable, isLikeData } from './header';
import type { Reading } from './reading';
import { hasCommentMark, isLone, markOf, mostFrequent, type Row } from './row';

/** What the options have left open. */
export interface Questions {
  delimiter: boolean;
  quote: boolean;
  /** Whether notes stand above the header. */
  title: boolean;
  /** Whether there is a header at all. */
  header: boolean;
}

export interface Layout {
  dialect: Dialect;
  /** Rows that start above this line are notes. */
  firstLine: number;
  /** How many fields the rows below the first usually have. */
  usualWidth: number;
}

/** Why the file could be read in two ways, in words that complete "line 1 …". */
export interface Doubt {
  doubt: string;
  row: Row;
}

export function judge(readings: readonly Reading[], open: Questions, hasHeader: boolean): Layout | Doubt {
  const [table, rival] = bestReadings(readings, hasHeader);
  const reading = table === undefined ? (readings[0] as Reading) : table.reading;
  const { rows, dialect } = reading;
  const [first] = rows;
  if (first === undefined) return { dialect, firstLine: 0, usualWidth: 0 };
  const foreign = hasHeader && open.delimiter ? foreignFormat(first) : undefined;
  if (foreign !== undefined) return { doubt: foreign, row: first };
  if (rival !== undefined && (rows.length > 1 || !hasHeader)) {
    const [one, other] = readings.filter((each) => each === reading || each === rival.reading).map(nameOf);
    return { doubt: `could be cut at ${one as string} or at ${other as string}; set delimiter`, row: first };
  }
  const isColumn = table === undefined || rows.every(isLone);
  const choice = !open.title ? undefined : isColumn ? headerOfColumn(rows) : headerOfTable(table);
  if (choice?.isSure === false) return { doubt: titleDoubt(rows, choice.row, table), row: first };
  const row = choice?.row ?? first;
  const body = rows.slice(rows.indexOf(row));
  const doubt =
    (open.title ? codeFence(row) : undefined) ??
    (hasHeader && table !== undefined ? uncutHeader(row, table) : undefined) ??
    (open.delimiter && table === undefined ? unusualDelimiter(body) : undefined) ??
    (open.quote ? singleQuotes(body) : undefined) ??
    (open.header && isLikeData(rows, row) ? NO_HEADER : undefined);
  if (doubt !== undefined) return { doubt, row };
  // Under notes that are marked as comments, a line with the same mark is another.
  const hasComments = hasCommentMark(first.text) && !hasCommentMark(row.text);
  const comment = dialect.comment || (hasComments ? `${markOf(first.text) as string} ` : '');
  return {
    dialect: { ...dialect, comment },
    firstLine: hasHeader ? row.line : 0,
    usualWidth: usualWidthOf(body),
  };
}

/** The first row of data counts for less than the others, so that a slip in it sets no rule. */
function usualWidthOf([header, ...below]: readonly Row[]): number {
  const width = header?.width ?? 0;
  const rows = [...below, ...below.slice(1)];
  return mostFrequent(rows.map((row) => (row.cells.at(-1) === '' ? row.width : width))) ?? 0;
}

const NO_HEADER = 'looks like data, not a header; set columns or header: false, or else header: true';

const nameOf = ({ dialect }: Reading): string => JSON.stringify(dialect.delimiter);

function titleDoubt(rows: readonly Row[], header: Row, table: Candidate | undefined): string {
  const first = rows[0] as Row;
  const mark = markOf(first.text);
  const skip = header === first ? 'skipRows' : `skipRows to ${header.position} or to ${first.position}`;
  const comment = mark === undefined ? '' : `comment to ${JSON.stringify(mark)}, or `;
  if (table === undefined || first.width > 1) return `could be a title or the header; set ${comment}${skip}`;
  const advice = `set ${comment}skipRows to ${header.position} if it is not the header`;
  return `is one cell, but the rows below hold ${nameOf(table.reading)}; ${advice}, or else a delimiter that they lack`;
}

function uncutHeader(header: Row, { reading }: Candidate): string | undefined {
  if (header.width > 1 || header.flaw !== undefined) return undefined;
  const advice = 'set skipRows if it is not the header, or else a delimiter that they lack';
  return `is one cell, but the rows below hold ${nameOf(reading)}; ${advice}`;
}
