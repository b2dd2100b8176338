// Turns the readings of a sample into a layout: first the delimiter, then the header, then the doubts
// that only an option can settle.
import type { Dialect } from '../dialect';
import { headerOfColumn } from './column';
import { compare } from './contrast';
import { bestReadings } from './delimiter';
import { foreignFormat, hasRowLabels, hasSingleQuotes, needsSingleQuotes, unusualDelimiter } from './doubts';
import { type Choice, headerOfTable } from './header';
import type { Reading } from './reading';
import { hasCommentMark, mostFrequent, type Row } from './row';

/** What the options have left to the file. `names` are its header's, and `header` is whether it has one. */
export type Questions = Record<'delimiter' | 'quote' | 'names' | 'header' | 'title' | 'rowLabels', boolean>;

export interface Layout {
  dialect: Dialect;
  /** Rows that start above this line are notes. */
  firstLine?: number;
  /** How many fields the rows below the first usually have. */
  usualWidth?: number;
  /** True if the header has no cell for the first column. */
  lacksFirstName?: boolean;
}

/** A doubt completes "line 1 …" for its row. With a layout it is a warning, and without one a refusal. */
export interface Verdict {
  layout?: Layout;
  doubt?: [problem: string, row: Row] | undefined;
}

const NO_HEADER = 'set columns or header: false, or else header: true';
const QUOTES = `starts a table with fields in single quotes; set quote to "'", or to '"' to keep them`;
const LABELS = 'has a name too few, so the first column is read as column_1; set columns and header: true';

export function judge(readings: readonly Reading[], open: Questions): Verdict {
  const [table, other] = bestReadings(readings, open.names);
  const reading = table === undefined ? (readings[0] as Reading) : table.reading;
  const { rows, dialect } = reading;
  const [first] = rows;
  if (first === undefined) return { layout: { dialect } };
  const foreign = open.names && open.delimiter ? foreignFormat(first) : undefined;
  if (foreign !== undefined) return { doubt: [foreign, first] };
  if (other !== undefined && (rows.length > 1 || !open.names)) {
    const names = readings.filter((each) => each === reading || each === other.reading).map(nameOf);
    return { doubt: [`could be cut at ${names.join(' or at ')}; set delimiter`, first] };
  }
  const isColumn = table === undefined || rows.every((row) => row.isLone);
  const isSettled = !open.title || hasRowLabels(rows) === 'plainly';
  const choice: Choice = isSettled
    ? { header: first }
    : isColumn
      ? headerOfColumn(rows)
      : headerOfTable(rows, table.width);
  const { header, rival, isTie = false } = choice;
  const body = rows.filter(({ line }) => line >= header.line);
  const labels = open.rowLabels ? hasRowLabels(body) : 'no';
  const { isData, mayBeData } = compare(header, rows, header.width);
  const isUncut = open.names && table !== undefined && header.width === 1 && labels === 'no';
  const skip = skipAdvice(header, rival);
  const refusal = [
    isUncut &&
      (isTie || header.flaw === undefined) &&
      `is one cell, but the rows below hold ${nameOf(reading)}; ${skip} if it is not the header, or else a delimiter that they lack`,
    isTie && `could be a title or the header; ${skip} or to ${header.position}`,
    // A table that was copied from a chat or a README may bring the fence of its code block.
    open.title && /^```\w*\s*$/.test(header.text) && 'opens a Markdown code block; set comment to "```"',
    open.delimiter && table === undefined && unusualDelimiter(body),
    open.quote && needsSingleQuotes(body, open.names) && QUOTES,
    open.header && isData && `looks like data, not a header; ${NO_HEADER}`,
  ].find((text) => typeof text === 'string');
  if (refusal !== undefined) return { doubt: [refusal, header] };
  const warning = [
    rival !== undefined && `is read as the header, but could be a title; ${skip} or to ${header.position}`,
    labels === 'perhaps' && LABELS,
    open.header && mayBeData && `is read as the header, but could be data; ${NO_HEADER}`,
    open.quote && body.filter(hasSingleQuotes).length * 2 >= body.length && QUOTES,
  ].find((text) => text !== false);
  // Under notes that are marked as comments, a line with the same mark is another.
  const hasComments = hasCommentMark(first.text) && !hasCommentMark(header.text);
  const layout = {
    dialect: { ...dialect, comment: dialect.comment || (hasComments ? `${first.mark as string} ` : '') },
    firstLine: open.names ? header.line : 0,
    usualWidth: usualWidthOf(header, body.slice(1)),
    lacksFirstName: labels !== 'no',
  };
  return { layout, doubt: warning === undefined ? undefined : [warning, header] };
}

/** The first row of data counts for less than the others, so that a slip in it sets no rule. */
const usualWidthOf = ({ width }: Row, below: readonly Row[]): number =>
  mostFrequent([...below, ...below.slice(1)].map((row) => (row.cells.at(-1) === '' ? row.width : width))) ??
  0;

const nameOf = ({ dialect }: Reading): string => JSON.stringify(dialect.delimiter);

function skipAdvice({ mark, position }: Row, rival: Row | undefined): string {
  const count = Math.max(rival?.position ?? 0, position + 1);
  return `set ${mark === undefined ? '' : `comment to "${mark}", or `}skipRows to ${count}`;
}
