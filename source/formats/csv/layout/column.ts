import { compare, type Compared } from './contrast';
import { type Choice, isSetApart } from './header';
import { hasCommentMark, type Row, shapeOf, soundsLikeNames } from './row';

/** Finds the header of a single column, where only comments or a blank row can mark off a title. */
export function headerOfColumn(sample: readonly Row[]): Choice {
  const [first, ...below] = sample.map((row) => compare(row, sample, 1)) as [Compared, ...Compared[]];
  const differs = (row: Compared) =>
    row.kinds[0] !== 'number' && (row.namesFigures || row.standsOut || soundsLikeNames(row));
  const areCodes = below.every(({ text }) => shapeOf(text) === 'code');
  const mayBeName = (row: Compared) =>
    row !== below.at(-1) && (differs(row) || (row.kinds[0] === 'text' && !areCodes));
  if (hasCommentMark(first.text) && below.length > 0) {
    const next = below.find((row) => !row.isRemark);
    if (next !== undefined && mayBeName(next))
      return next.followsBlank
        ? { header: next }
        : headerOfColumn(sample.filter((row) => row.line >= next.line));
    return next === below[0] ? { header: first } : { header: first, rival: next ?? first, isTie: true };
  }
  const isTitled = first.isWordy || first.isProse || first.mark !== undefined;
  if (!isTitled && soundsLikeNames(first)) return { header: first };
  const apart = below.find((row) => isSetApart(row, below) && mayBeName(row));
  const isUnderTitle = apart !== undefined && apart === below[0];
  if (isUnderTitle && (differs(apart) || (isTitled && !apart.isWordy))) return { header: apart };
  // Under a one-word name, text above numbers is more likely a value such as `pending`.
  const isInDoubt = isTitled || isUnderTitle;
  const unmarked = first.isRemark ? below.find(({ mark }) => mark === undefined) : undefined;
  return {
    header: first,
    rival: isInDoubt ? (apart ?? unmarked ?? below.slice(0, 3).findLast(differs)) : undefined,
  };
}
