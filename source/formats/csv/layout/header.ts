// Finds the header by one rule: if the first row is as wide as the table and could be names, it is the
// header. A row is skipped only if it is plainly a title, and then the rule holds for the next.
import { compare, type Compared } from './contrast';
import { hasCommentMark, isFigure, isUsualName, type Row, shapeOf, soundsLikeNames } from './row';

export interface Choice {
  header: Row;
  /** A later row that could be the header instead. */
  rival?: Row | undefined;
  /** True if the rival is as likely, so that neither may be taken. */
  isTie?: boolean;
}

/** The rows of the sample, and the width of the table without the columns that are empty in every row. */
interface Table {
  rows: readonly Compared[];
  width: number;
  /** A row from the end of the sample, which shows how the table's own are written. */
  model: Row;
}

/** True if a blank row stands above it, and none below. */
export const isSetApart = (row: Row, rows: readonly Row[]): boolean =>
  row.followsBlank && rows[rows.indexOf(row) + 1]?.followsBlank !== true;

/** Finds the header of a table that has several columns. */
export function headerOfTable(sample: readonly Row[], usualWidth: number): Choice {
  const filled = sample.map(({ cells, width }) =>
    width > cells.length ? width : cells.findLastIndex(Boolean) + 1,
  );
  const width = Math.min(usualWidth, Math.max(...filled));
  const rows = sample.map((row) => compare(row, sample, width));
  const table = { rows, width, model: rows.findLast((row) => row.width === usualWidth) as Row };
  const first = rows[0] as Compared;
  let header =
    rows.find((row) => !mayBeNote(row, table)) ??
    rows.findLast((row) => !row.isLone && !row.isRemark) ??
    first;
  // A note that is as wide as the table is the header after all, unless it is plainly a title.
  for (const row of rows.slice(0, rows.indexOf(header)).reverse())
    if (row.width >= width && !row.isLone && !isTitle(row, header, table)) header = row;
  if (header === first || isUnderTitle(header, table)) return withRival(header, table);
  // A first row with one name is the header if data is right below it, or if most rows have one cell.
  const mayBeNames = first.width >= width && !first.isWordy && !first.isProse;
  const isAboveData = header === rows[1] && (header.mayBeData || header.hasGaps);
  if (mayBeNames && isAboveData && header.kinds.some((kind) => kind !== 'text'))
    return withRival(first, table);
  const isSparse = rows.filter((row) => row.isLone).length * 2 > rows.length;
  return { header: first, rival: header, isTie: !(mayBeNames && (isAboveData || isSparse)) };
}

/** True of one cell, a comment or a sentence. What the table's own rows have, a mark or spaces, makes no note. */
const mayBeNote = (row: Row, { model, width }: Table): boolean =>
  row.isLone ||
  (row.isRemark && (hasCommentMark(row.text) || model.mark === undefined)) ||
  (row.isSentence && !(model.isSpaced && row.width >= width));

/** Whether a comment or a sentence that is as wide as the table is plainly a title, with this header below it. */
function isTitle(row: Compared, header: Compared, { rows, width, model }: Table): boolean {
  const index = rows.indexOf(header);
  const between = rows.slice(rows.indexOf(row) + 1, index);
  const isApart = isSetApart(header, rows) && !header.mayBeData;
  if (row.isRemark) {
    // `# x,y` is the header if data is right below it, or if it is written as the rows are.
    const isAboveData = header.isData || (header.mayBeData && width > 2);
    const isLikeRows = row.isSpaced === model.isSpaced && !header.namesFigures && !isApart;
    return between.length > 0 || header.isRemark || !(isAboveData || isLikeRows);
  }
  if (header.isData) return false;
  if (between.some((other) => other.width < width || !other.isLone)) return true;
  // In a list of fields, words such as `id` and `name` are values.
  const isNamed = soundsLikeNames(header) && !rows.slice(index + 1).some((other) => other.hasUsualName);
  if (row.isProse || row.width > width) {
    const followsGap = header.followsBlank && !header.mayBeData;
    return header.namesFigures || followsGap || isNamed || (header.standsOut && !soundsLikeNames(row));
  }
  // The row could be names, so two things must speak for the header. `Ann,absent` above numbers is not
  // one, as names are written alike.
  const namesFigures = header.namesFigures && new Set(header.cells.map(shapeOf)).size === 1;
  const isLowerCase = shapeOf(header.cells[0]) === 'small' && shapeOf(model.cells[0]) === 'capital';
  const signs = [namesFigures, isLowerCase, isApart, isNamed, isNamed && header.hasUsualName];
  return !soundsLikeNames(row) && signs.filter(Boolean).length > 1;
}

/** False if the notes above this row could be the header, and the row its data. */
function isUnderTitle(row: Compared, { rows, width }: Table): boolean {
  const [notes, below] = [rows.slice(0, rows.indexOf(row)), rows.slice(rows.indexOf(row) + 1)];
  // `3,20` is more likely one number than two names, and `Lee, Jo` one value.
  const mayBeOneCell = [row, ...below].every((each) => each.width === 1 || each.isPunctuated);
  if (row.isData || (mayBeOneCell && row.kinds.includes('number'))) return false;
  // `Stock,,` is also what a header with one name looks like.
  const arePadded = notes.every((note) => note.isLone && note.width >= width && note.mark === undefined);
  const isNamed = row.namesFigures || (row.hasUsualName && !notes.some((note) => note.hasUsualName));
  if (arePadded && !row.followsBlank) return isNamed && !mayBeSettings(row, below);
  if (isNamed || notes.some((note) => note.isRemark || note.width > 1)) return true;
  if (mayBeOneCell) return row.followsBlank && row.standsOut;
  // So is `red|blue`, in a column of such lists.
  const mayBeList = row.recurs && width === 2 && /[;|]/.test(row.text) && !soundsLikeNames(row);
  return !mayBeList || row.followsBlank || notes.some((note) => note.isWordy || note.isProse);
}

/** True of pairs such as `Operator,Ann` and `Pressure,101.2`, unless the figures are all of one form. */
function mayBeSettings(row: Compared, below: readonly Row[]): boolean {
  const [key = '', value] = row.cells;
  if (row.cells.filter(Boolean).length > 2 || isUsualName(value)) return false;
  const figures = below.filter(({ kinds }) => isFigure(kinds[1]));
  const forms = new Set(figures.map(({ cells }) => cells[1]?.replace(/^-?[\d,]+|\d+/g, '0')));
  const isKeyed = below.every(
    ({ cells, kinds }) => kinds[0] === 'text' && shapeOf(cells[0]) === shapeOf(key),
  );
  return isKeyed && !(row.namesFigures && (forms.size === 1 || soundsLikeNames(row)));
}

/** Looks for a row that could be the header instead, down to the first that is full. */
function withRival(header: Compared, { rows, width }: Table): Choice {
  const below = rows.filter(
    (row) => row.line > header.line && row.width >= width && !row.isLone && !row.isRemark,
  );
  const mayBeHeader = (row: Compared) =>
    row.namesFigures || (isSetApart(row, rows) && !row.mayBeData && (row.standsOut || row.hasUsualName));
  const isSetting = header.cells[0]?.endsWith(':') === true && header.cells[1]?.endsWith(':') === false;
  const index = below.findIndex((row) => !row.hasGaps && (!isSetting || mayBeHeader(row)));
  const [full, next] = index < 0 ? [] : below.slice(index);
  if (full !== undefined && mayBeHeader(full)) {
    // A survey has `Response` again and again above its answers, and that is no header.
    const isDistinct = full.cells.every((cell, place) => cell === '' || full.cells.indexOf(cell) === place);
    const isLikely = isDistinct || (next?.kinds.filter(isFigure).length ?? 0) * 2 > width;
    if (isSetting || header.width < width || (header.hasGaps && isLikely))
      return { header, rival: full, isTie: true };
  }
  // Under a sentence, words are enough for a doubt. Under usual names, it takes gaps.
  const isNamed = soundsLikeNames(header) && !header.isProse;
  const isUnsure = (row: Row) => (row.followsBlank || header.isSentence) && !isNamed;
  const isOdd = (row: Compared) =>
    header.isSentence &&
    !row.kinds.includes('number') &&
    (header.isProse || row.standsOut || row.followsBlank);
  const rivals = below.filter((row) =>
    isUnsure(row) ? mayBeHeader(row) || isOdd(row) : header.hasGaps && mayBeHeader(row),
  );
  return { header, rival: rivals.find(({ line }) => line <= (full?.line ?? line)) };
}
