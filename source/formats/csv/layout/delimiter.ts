// Scores each delimiter by how much like a table it makes the sample.
import { USUAL_DELIMITERS } from '../dialect';
import type { Reading } from './reading';
import { contrastOf } from './contrast';
import { hasOnlyPunctuation, isLone, isSentence, mostFrequent, type Row } from './row';

/** Notes stand above a table, so the last rows of the sample show it best. */
const LAST_ROWS = 12;

/** How many times the runner-up's score the best must have. */
const MARGIN = 1.25;

/** A row starts with one point, which each of these multiplies. */
const FACTORS = {
  otherWidth: 0.25,
  /** A cell holds a tab, which is seldom text. */
  innerTab: 0.5,
  /** It could be cut at decimal commas or at punctuation. */
  punctuation: 0.5,
  /** Besides that, it reads as a sentence. */
  sentence: 0.2,
};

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
  // A delimiter with nothing after it, as in `a,b;`, proves little against one that cuts every row alike.
  const isPadding = best.reading.rows.every(isLone);
  return candidates.filter(
    ({ score, width, reading }) =>
      score * MARGIN > best.score || (isPadding && reading.rows.every((row) => row.width === width)),
  );
}

/** True if the row is cut, but only where a comma or semicolon would stand in text or a number anyway. */
export function isPunctuated(row: Row, { dialect }: Reading): boolean {
  return row.isSpaced || (dialect.delimiter === ',' && row.width > 1 && hasOnlyPunctuation(row.text));
}

/** False if the delimiter is more likely just a character in some values of a single column. */
function isTable({ reading, width }: Candidate, hasHeader: boolean): boolean {
  const rows = withoutRemarks(reading.rows);
  const cut = rows.filter((row) => row.width > 1);
  const [first] = rows as [Row];
  if (hasHeader && first.width > 1 && !isSentence(first)) return true;
  if (cut.length * 2 >= rows.length && (cut.length > 1 || rows.length === 1)) return true;
  // Under notes, a table is a run of rows of one width that starts like a header or ends the sample.
  const [top, ...below] = rows.filter((row) => row.width === width && !isSentence(row));
  if (top === undefined) return false;
  const isLast = rows.at(-below.length - 1) === top;
  return (isLast && (below.length > 0 || top.followsBlank)) || contrastOf(top, below).namesFigures;
}

function withoutRemarks(rows: readonly Row[]): readonly Row[] {
  const others = rows.filter((row) => !row.isRemark);
  return others.length > 0 ? others : rows;
}

function candidateOf(reading: Reading): Candidate {
  const rows = withoutRemarks(reading.rows).slice(-LAST_ROWS);
  const cut = rows.filter((row) => row.width > 1);
  const clear = cut.filter((row) => !isSentence(row));
  const width = mostFrequent((clear.length > 1 ? clear : cut).map((row) => row.width)) ?? 1;
  const points = cut.reduce((sum, row) => sum + pointsOf(row, width, reading), 0);
  const [first, second] = reading.rows;
  const fits = first?.width === width && second?.width === width && !isPunctuated(first, reading);
  return { reading, width, score: ((fits ? FIRST_ROW_FITS : 1) * points) / (rows.length || 1) };
}

function pointsOf(row: Row, width: number, reading: Reading): number {
  let points = cleanShare(row, reading);
  if (row.flaw !== undefined || row.width !== width) points *= FACTORS.otherWidth;
  if (row.cells.some((cell) => cell.includes('\t'))) points *= FACTORS.innerTab;
  if (isPunctuated(row, reading)) points *= FACTORS.punctuation;
  if (isSentence(row)) points *= FACTORS.sentence;
  return points;
}

/** About the share of cells in which no other delimiter is left unexplained. It is never 0. */
function cleanShare({ cells, text }: Row, { dialect: { delimiter, quote } }: Reading): number {
  const others = Array.from(USUAL_DELIMITERS.replace(delimiter, ''));
  const isQuoted = (cell: string) => quote !== '' && text.includes(quote + cell.slice(0, 8));
  const isExplained = (cell: string, other: string) =>
    !cell.includes(other) || isQuoted(cell) || (other === ',' && hasOnlyPunctuation(cell));
  const clean = cells.filter((cell) => others.every((other) => isExplained(cell, other)));
  return (clean.length + 1) / (cells.length + 1);
}
