// Compares a row with the rows below it. A header differs from them, and a row of data does not.
import { areLabels } from './labels';
import { isFigure, isUsualName, isValue, type Kind, mostFrequent, type Row } from './row';

export interface Contrast {
  /** It has text above a column of numbers or dates. */
  namesFigures: boolean;
  /** It has years, dates or a series such as 10, 20, 50 above columns of numbers. */
  labelsFigures: boolean;
  /** It has text that is written unlike all the text below it: `name` above `Ann` and `Bo`. */
  standsOut: boolean;
  /** It names figures, or stands out by a word. A code such as `A17` may do so by chance. */
  hasName: boolean;
  /**
   * It has a number or a date that is no label, or a value such as a link and nothing like a name, above
   * others of the kind. The last row has nothing below it, so there any number counts.
   */
  isData: boolean;
  /** It has text that comes again in the same column. */
  recurs: boolean;
  /** It has an empty cell, other than the first, above a column that is mostly filled. */
  hasGaps: boolean;
}

export function contrastOf(row: Row, below: readonly Row[]): Contrast {
  const columns = row.cells.map((cell, index) => {
    const filled = below.filter(({ kinds }) => (kinds[index] ?? 'empty') !== 'empty');
    const values = filled.map(({ cells }) => cells[index] as string);
    const usual = mostFrequent(filled.map(({ kinds }) => kinds[index]));
    return { cell, index, kind: row.kinds[index] as Kind, values, usual };
  });
  const texts = columns.filter(({ kind, values }) => kind === 'text' && values.length > 0);
  const figures = columns.filter(({ kind, usual }) => isFigure(kind) && isFigure(usual));
  const numbered = figures.filter(({ kind }) => kind === 'number').map(({ index }) => index);
  const isNumbered = areLabels(row, below, numbered);
  const isLabelled = figures.every(({ kind, usual }) =>
    kind === 'number' ? isNumbered : usual === 'number',
  );
  const namesFigures = texts.some(({ usual }) => isFigure(usual));
  const odd = texts.filter(({ cell, values, usual }) => usual === 'text' && isOddOneOut(cell, values));
  const hasName = namesFigures || odd.some(({ cell }) => shapeOf(cell) !== 'code');
  const hasValue =
    !hasName &&
    !row.cells.some(isUsualName) &&
    texts.some(
      ({ cell, values }) => [cell, ...values].every(isValue) || (row.width > 1 && isUsual(cell, values)),
    );
  return {
    namesFigures,
    labelsFigures: figures.length > 0 && isLabelled,
    standsOut: odd.length > 0,
    hasName,
    isData: below.length > 0 ? !isLabelled || hasValue : row.kinds.includes('number'),
    recurs: texts.some(({ cell, values }) => values.includes(cell)),
    hasGaps: columns.slice(1).some(({ cell, values }) => cell === '' && values.length * 2 > below.length),
  };
}

/** True if the cell comes again in at least three rows, and in at least half of them. */
function isUsual(cell: string, values: readonly string[]): boolean {
  return values.filter((value) => value === cell).length >= Math.max(3, values.length / 2);
}

function isOddOneOut(cell: string, values: readonly string[]): boolean {
  const shapes = new Set(values.map(shapeOf));
  return shapes.size === 1 && !shapes.has(shapeOf(cell));
}

/** How text is written, roughly. A code is such as `A17` or an address. */
export function shapeOf(cell: string): 'code' | 'capital' | 'small' {
  if (/[\d@]/.test(cell)) return 'code';
  return /^\p{Lu}/u.test(cell) ? 'capital' : 'small';
}
