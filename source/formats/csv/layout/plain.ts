// Most files are settled by their first two rows, so that no row of a live stream waits for another.
import { isPunctuated } from './delimiter';
import { foreignFormat, hasSingleQuotes } from './doubts';
import type { Questions } from './judge';
import type { Reading } from './reading';
import { isFigure, isLone, isSentence, isUsualName, isValue, markOf, type Row } from './row';

/** The one reading that cuts the first row, if nothing in its first two rows calls for a closer look. */
export function plainReading(
  readings: readonly Reading[],
  open: Questions,
  hasHeader: boolean,
): Reading | undefined {
  const [reading, rival] = readings.filter(({ rows }) => !open.delimiter || (rows[0]?.width ?? 0) > 1);
  return reading !== undefined && rival === undefined && isPlain(reading, open, hasHeader)
    ? reading
    : undefined;
}

function isPlain(reading: Reading, open: Questions, hasHeader: boolean): boolean {
  const [first, second] = reading.rows;
  if (first === undefined || (open.quote && reading.rows.some(hasSingleQuotes))) return false;
  if (!open.delimiter && !hasHeader) return true;
  if (second === undefined || (hasHeader && second.width > first.width)) return false;
  if (open.delimiter) {
    const mayBeOther = isPunctuated(first, reading) && /[;\t|]/.test(second.text);
    if (second.width !== first.width || mayBeOther || foreignFormat(first) !== undefined) return false;
  }
  return !open.title || isPlainHeader(first, second);
}

/** True if nothing suggests that the first row is a note or data, or that the second is the header. */
function isPlainHeader(first: Row, second: Row): boolean {
  const { cells, kinds } = first;
  if (second.followsBlank || isLone(first) || first.isRemark) return false;
  if (kinds.includes('number') || cells[0]?.endsWith(':') === true) return false;
  if (cells.some(isValue)) return false;
  const isFull = second.cells.at(-1) !== '' || isFigure(second.kinds[0]);
  if (second.kinds.includes('number') && isFull) return !isFigure(kinds[0]) || kinds[0] !== second.kinds[0];
  const sharesCell = cells.some((cell, index) => cell !== '' && cell === second.cells[index]);
  if (sharesCell && first.text !== second.text && !cells.some(isUsualName)) return false;
  const isSpaced = first.isSpaced && (!second.isSpaced || isSentence(first));
  return !cells.includes('', 1) && !kinds.some(isFigure) && markOf(first.text) === undefined && !isSpaced;
}
