// Scores each row of the sample as the header. Rows above it are skipped only if they are plainly notes.
import { type Contrast, contrastOf, shapeOf } from './contrast';
import { type Candidate, isPunctuated } from './delimiter';
import { hasCommentMark, isFigure, isLone, isSentence, isWordy, markOf, type Row } from './row';

/** The row that is the header. If that is not sure, the first row could be the header instead. */
export interface Choice {
  row: Row;
  isSure: boolean;
}

interface Evidence extends Contrast {
  row: Row;
  /** Nothing but notes stands above it. */
  opens: boolean;
  /** A blank row stands above it, and none below. */
  isSetApart: boolean;
  /** Full rows of data stand above it, so that it could at most start a second table. */
  followsData: boolean;
  /** It has fewer cells than the rows below fill, or fills more than they have. */
  isNarrow: boolean;
  isWide: boolean;
  isPunctuated: boolean;
}

/** What speaks for a row as the header, and what against. */
const SIGNS: readonly (readonly [points: number, test: (evidence: Evidence) => boolean])[] = [
  [3, ({ namesFigures, row }) => namesFigures && !isLone(row)],
  [3, (it) => it.isSetApart && (it.opens || it.namesFigures || it.labelsFigures || it.standsOut)],
  [1, ({ opens }) => opens],
  [1, ({ labelsFigures }) => labelsFigures],
  [1, ({ standsOut, row }) => standsOut && !isLone(row)],
  // A title is seldom one word in lower case, and a column's name often is.
  [1, ({ row }) => isLone(row) && /^[a-z_]+$/.test(row.cells[0] ?? '')],
  [-1, ({ isWide }) => isWide],
  [-2, ({ isNarrow }) => isNarrow],
  [-2, ({ row }) => isLone(row)],
  [-2, ({ row }) => markOf(row.text) !== undefined],
  [-2, ({ hasGaps, row }) => hasGaps && !isLone(row)],
  [-2, ({ recurs, namesFigures }) => recurs && !namesFigures],
  [-3, ({ isPunctuated, labelsFigures }) => isPunctuated && !labelsFigures],
  [-3, ({ followsData }) => followsData],
  [-4, ({ isData }) => isData],
];

/** By how many points a later row must beat the first for the rows above it to be skipped. */
const MARGIN = 4;

/** How many of the rows below a row it is compared with. They are the last, as notes come first. */
const COMPARED_ROWS = 10;

const rowsBelow = (rows: readonly Row[], index: number, width: number): Row[] =>
  rows.filter((row, other) => other > index && row.width >= width).slice(-COMPARED_ROWS);

const isSetApart = (rows: readonly Row[], index: number): boolean =>
  index > 0 && rows[index]?.followsBlank === true && rows[index + 1]?.followsBlank !== true;

const scoreOf = (evidence: Evidence): number =>
  SIGNS.reduce((sum, [points, test]) => sum + (test(evidence) ? points : 0), 0);

/** Finds the header of a table that has several columns. */
export function headerOfTable(table: Candidate): Choice {
  const { rows } = table.reading;
  const opening = rows.findIndex((_row, index) => !isNote(table, index));
  const [first, ...others] = evidenceOf(table, opening) as [Evidence, ...Evidence[]];
  const rivals = others.filter(
    ({ row, isNarrow, opens }) => !isLone(row) && !isNarrow && (opens || !row.isRemark),
  );
  const [rival] = rivals.sort((a, b) => scoreOf(b) - scoreOf(a));
  if (rival === undefined) return { row: first.row, isSure: true };
  const [score, lead] = [scoreOf(rival), scoreOf(rival) - scoreOf(first)];
  if (rival.opens && score > 0 && lead >= MARGIN)
    return { row: rival.row, isSure: startsTable(rival, others, table) };
  // A lone note that fits the table is its header, if nothing more speaks for the next row.
  if (opening === 1 && score <= 1 && fitsTable(first, table)) return { row: first.row, isSure: true };
  if (score >= (rival.opens ? 1 : 2) && lead >= (rival.isSetApart ? 0 : 1))
    return { row: rival.row, isSure: false };
  return { row: rows[opening] ?? rival.row, isSure: opening === 0 };
}

/** True of a single cell, a comment or a sentence, unless it is as wide as data that is right below it. */
function isNote({ reading: { rows }, width }: Candidate, index: number): boolean {
  const [row, next] = [rows[index] as Row, rows[index + 1]];
  // Where the table's own rows have a space after each delimiter, a note cannot be told by that.
  const isSpaced = row.width === width && rows.findLast((other) => other.width === width)?.isSpaced === true;
  if (!isLone(row) && !row.isRemark && (!isSentence(row) || isSpaced)) return false;
  if (next === undefined || next.followsBlank || row.width < width || (index > 0 && isLone(row))) return true;
  const { isData, namesFigures } = contrastOf(next, rowsBelow(rows, index + 1, width));
  return !isData || namesFigures;
}

/** True if a note would hardly be cut to the table's width by chance, as `# name,town` is. */
const fitsTable = ({ row, hasGaps }: Evidence, { width }: Candidate): boolean =>
  row.width === width && !isLone(row) && !hasGaps && (width > 2 || !row.isSpaced);

function evidenceOf({ reading, width }: Candidate, opening: number): Evidence[] {
  const { rows } = reading;
  let dataRows = 0;
  return rows.map((row, index) => {
    const below = rowsBelow(rows, index, width);
    const contrast = contrastOf(row, below);
    const followsData = dataRows > 2;
    if (contrast.isData && !contrast.hasGaps && row.width === width) dataRows++;
    const wider = below.filter((other) => filledWidth(other) > row.width);
    const punctuated = isPunctuated(row, reading);
    return Object.assign(contrast, {
      row,
      // `3,20` is more likely one number than two labels.
      labelsFigures: contrast.labelsFigures && !(punctuated && row.kinds.includes('number')),
      opens: index === 0 || index === opening,
      isSetApart: isSetApart(rows, index),
      followsData,
      isNarrow: row.width < width && (isLone(row) || wider.length * 2 >= below.length),
      isWide: filledWidth(row) > width,
      isPunctuated: punctuated,
    });
  });
}

const filledWidth = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

/**
 * False if this could be the upper half of a header on two rows, or if it and the rows below could be values
 * of one column, such as `Lee, Jo` or `red|blue`.
 */
function startsTable(
  header: Evidence,
  all: readonly Evidence[],
  { reading: { rows }, width }: Candidate,
): boolean {
  const next = all[all.indexOf(header) + 1];
  if (header.hasGaps && next?.namesFigures === true && !next.hasGaps) return false;
  if (header.namesFigures || header.labelsFigures) return true;
  if (header.recurs || (header.isPunctuated && !(header.isSetApart && header.standsOut))) return false;
  const below = rows.slice(rows.indexOf(header.row));
  return below.filter((row) => row.width !== width).length * 8 < below.length;
}

/** Finds the header of a single column, where every row looks like a title. */
export function headerOfColumn(rows: readonly Row[]): Choice {
  const choice = rowUnderTitle(rows);
  // Under a one-word name, text above the numbers is more likely a value such as `pending`.
  const name = rows[0]?.text.includes(' ') === true ? lastWordsAboveValues(rows) : undefined;
  return name !== undefined && name.line > choice.row.line ? { row: name, isSure: false } : choice;
}

/** The first row, unless comments or a blank row set a later one apart. */
function rowUnderTitle(rows: readonly Row[]): Choice {
  const first = rows[0] as Row;
  const index = first.isRemark
    ? rows.findIndex((row) => !row.isRemark)
    : rows.findIndex((_row, other) => isSetApart(rows, other));
  const [row, below] = [rows[index], rows.slice(index + 1)];
  if (row === undefined)
    return { row: first, isSure: rows.length < 2 || !rows.every(({ text }) => hasCommentMark(text)) };
  const { namesFigures, labelsFigures, standsOut } = contrastOf(row, below);
  const differs = namesFigures || labelsFigures || standsOut;
  const mayBeName =
    below.length > 0 && (differs || (row.kinds[0] === 'text' && shapeOf(row.text) !== 'code'));
  if (first.isRemark)
    return mayBeName || index > 1
      ? { row, isSure: mayBeName && hasCommentMark(first.text) }
      : { row: first, isSure: true };
  // A blank row further down is just a missing value, unless the rows above it read as notes.
  if (index > 1) {
    const above = rows.slice(0, index);
    const areSetOff = above.every((note, place) => isWordy(note) || rows[place + 1]?.followsBlank);
    const areNotes = above.some(isWordy) && (differs || (areSetOff && !isWordy(row)));
    return mayBeName && areNotes ? { row, isSure: false } : { row: first, isSure: true };
  }
  if (!mayBeName) return { row: first, isSure: true };
  return {
    row,
    isSure: differs || (isWordy(first) && !isWordy(row) && !below.some(({ followsBlank }) => followsBlank)),
  };
}

/** The last row of words, if only words are above it and only numbers, dates or codes are below. */
function lastWordsAboveValues(rows: readonly Row[]): Row | undefined {
  const filled = rows.filter(({ kinds }) => kinds[0] !== 'empty');
  const isValue = ({ kinds, text }: Row) =>
    isFigure(kinds[0]) || (shapeOf(text) === 'code' && !text.includes(' '));
  const start = filled.findIndex(isValue);
  const values = start === -1 ? [] : filled.slice(start);
  return values.length > 1 && values.every(isValue) ? filled[start - 1] : undefined;
}

/** True if the row is like those below it, so that the file seems to have no header. */
export function isLikeData(rows: readonly Row[], row: Row): boolean {
  if (row === rows.at(-1)) {
    const hasFraction = row.cells.some((cell) => /^-?\d+[.,]\d+$/.test(cell));
    const isEntry = row.kinds.includes('date') && row.kinds.includes('number');
    return hasFraction || isEntry || (row.kinds[0] === 'number' && row.cells[0] !== '0');
  }
  const { isData, hasName, recurs } = contrastOf(row, rowsBelow(rows, rows.indexOf(row), row.width));
  return isData && (recurs || !hasName);
}
