// Scores each delimiter by how much like a table it makes the sample.
import { USUAL_DELIMITERS } from '../dialect';
import type { Reading } from './reading';
import { compare } from './contrast';
import { hasOnlyPunctuation, isQuoted, mostFrequent, type Row, soundsLikeNames } from './row';

/** Notes stand above a table, so the last rows of the sample show it best. */
const LAST_ROWS = 12;

/** How many times the runner-up's score the best must have. */
const MARGIN = 1.25;

/** The factor for a delimiter that cuts the first row, and others, to the table's width. */
const FIRST_ROW_FITS = 1.5;

export interface Candidate {
  reading: Reading;
  /** The usual number of fields. */
  width: number;
  score: number;
}

/** The best reading, followed by any that come too close to it. Empty if the file is a single column. */
export function bestReadings(readings: readonly Reading[], hasHeader: boolean): Candidate[] {
  const candidates = readings
    .map(candidateOf)
    .filter((candidate) => candidate.score > 0 && isTable(candidate, hasHeader))
    .sort((a, b) => b.score - a.score);
  const [best] = candidates;
  if (best === undefined) return [];
  // A delimiter with nothing after it, as in `a,b;`, proves little against one that cuts every row.
  const isPadding = best.reading.rows.every((row) => row.isLone);
  return candidates.filter(
    ({ score, reading }) =>
      score * MARGIN > best.score || (isPadding && reading.rows.every((row) => row.width > 1)),
  );
}

/** False if the delimiter is more likely just a character in some values of a single column. */
function isTable({ reading, width }: Candidate, hasHeader: boolean): boolean {
  const rows = withoutRemarks(reading.rows);
  const cut = rows.filter((row) => row.width > 1);
  const [first] = rows as [Row];
  if (hasHeader && first.width > 1 && !first.isSentence) return true;
  if (cut.length * 2 >= rows.length && (cut.length > 1 || rows.length === 1)) return true;
  // Under notes, a table is a run of rows of one width that starts like a header or ends the sample.
  const [top, ...below] = rows.filter((row) => row.width === width && !row.isSentence);
  if (top === undefined) return false;
  const filled = rows.filter((row) => row.text !== '""');
  const isLast = filled.at(-below.length - 1) === top;
  if (isLast && (below.length > 0 || top.followsBlank || (hasHeader && isEmptyExport(filled, reading))))
    return true;
  return compare(top, below, width).namesFigures;
}

/** True if the last row is a header under a title, and not a value such as `red;blue` under its name. */
function isEmptyExport(rows: readonly Row[], { dialect }: Reading): boolean {
  const [title, last] = [rows[0], rows.at(-1)] as [Row, Row];
  if (last.isSpaced || last.kinds.includes('number') || title.hasUsualName || /^\p{Ll}/u.test(title.text))
    return false;
  if (isQuoted(last, 0) || soundsLikeNames(last)) return true;
  return (
    rows.length === 2 && (dialect.delimiter === '\t' || (last.width > 2 && (title.isWordy || title.isProse)))
  );
}

function withoutRemarks(rows: readonly Row[]): readonly Row[] {
  const others = rows.filter((row) => !row.isRemark);
  return others.length > 0 ? others : rows;
}

function candidateOf(reading: Reading): Candidate {
  const rows = withoutRemarks(reading.rows).slice(-LAST_ROWS);
  const cut = rows.filter((row) => row.width > 1);
  const clear = cut.filter((row) => !row.isSentence);
  const width = mostFrequent((clear.length > 1 ? clear : cut).map((row) => row.width)) ?? 1;
  const points = cut.reduce((sum, row) => sum + pointsOf(row, width, reading), 0);
  const [first, second] = reading.rows;
  const fits = first?.width === width && second?.width === width && !first.isPunctuated;
  return { reading, width, score: ((fits ? FIRST_ROW_FITS : 1) * points) / (rows.length || 1) };
}

/** Up to one point, which each sign of a wrong cut takes a share of. A tab is seldom text. */
function pointsOf(row: Row, width: number, reading: Reading): number {
  const fit = row.flaw !== undefined || row.width !== width ? 0.25 : 1;
  const tabs = row.cells.some((cell) => cell.includes('\t')) ? 0.5 : 1;
  const wording = row.isSentence ? 0.1 : row.isPunctuated ? 0.5 : 1;
  return cleanShare(row, reading) * fit * tabs * wording;
}

/** About the share of cells in which no other delimiter is left unexplained. It is never 0. */
function cleanShare({ cells, text }: Row, { dialect: { delimiter, quote } }: Reading): number {
  const others = Array.from(USUAL_DELIMITERS.replace(delimiter, ''));
  const isInQuotes = (cell: string) => quote !== '' && text.includes(quote + cell.slice(0, 8));
  const isExplained = (cell: string, other: string) =>
    !cell.includes(other) || isInQuotes(cell) || (other === ',' && hasOnlyPunctuation(cell));
  const clean = cells.filter((cell) => others.every((other) => isExplained(cell, other)));
  return (clean.length + 1) / (cells.length + 1);
}
