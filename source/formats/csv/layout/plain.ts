// Most files are settled by their first two rows, so that no row of a live stream waits for another.
import { compare } from './contrast';
import { foreignFormat, hasSingleQuotes } from './doubts';
import type { Questions } from './judge';
import type { Reading } from './reading';
import { isFigure, type Row } from './row';

/** The one reading that cuts the first row, if nothing in its first two rows calls for a closer look. */
export function plainReading(readings: readonly Reading[], open: Questions): Reading | undefined {
  const [reading, rival] = readings.filter(({ rows }) => !open.delimiter || (rows[0]?.width ?? 0) > 1);
  return reading !== undefined && rival === undefined && isPlain(reading.rows, open) ? reading : undefined;
}

function isPlain(rows: readonly Row[], open: Questions): boolean {
  const [first, second] = rows;
  if (first === undefined || (open.quote && rows.some(hasSingleQuotes))) return false;
  if (!open.delimiter && !open.names) return true;
  if (second === undefined || (open.names && second.width > first.width)) return false;
  const mayBeOther = (first.isPunctuated && /[;\t|]/.test(second.text)) || foreignFormat(first) !== undefined;
  if (open.delimiter && (second.width !== first.width || mayBeOther)) return false;
  return !open.title || isPlainHeader(first, second);
}

/** True if nothing suggests that the first row is a note or data, or that the second is the header. */
function isPlainHeader(first: Row, second: Row): boolean {
  const { cells, kinds, mayBeData, recurs } = compare(first, [second], 0);
  if (second.followsBlank || first.isLone || first.isRemark || cells[0]?.endsWith(':') === true) return false;
  if (mayBeData || kinds.includes('number')) return false;
  if (second.kinds.includes('number') && (second.cells.at(-1) !== '' || isFigure(second.kinds[0])))
    return true;
  if (recurs && first.text !== second.text && !first.hasUsualName) return false;
  const isSpaced = first.isSpaced && (!second.isSpaced || first.isSentence);
  return !cells.includes('', 1) && !kinds.some(isFigure) && first.mark === undefined && !isSpaced;
}
