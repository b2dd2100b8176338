// Compares a row with the rows below it. A header differs from them, and a row of data does not.
import { isFigure, type Kind, mostFrequent, type Row } from './row';

export interface Contrast {
  /** It has text above a column of numbers or dates. */
  namesFigures: boolean;
  /** It has years, dates or a series such as 10, 20, 50 above columns of numbers. */
  labelsFigures: boolean;
  /** It has text that is written unlike all the text below it: `name` above `Ann` and `Bo`. */
  standsOut: boolean;
  /** It has a number or a date above others, and that is no label. Of the last row: it has a number. */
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
  const numbersOf = ({ cells }: Row) => numbered.map((index) => Number(cells[index]));
  const trend = trendOf(numbersOf(row));
  const isNumbered =
    isCount(numbersOf(row)) || (trend !== 0 && below.every((other) => trendOf(numbersOf(other)) !== trend));
  const areLabels = figures.every(({ kind, usual }) => (kind === 'number' ? isNumbered : usual === 'number'));
  return {
    namesFigures: texts.some(({ usual }) => isFigure(usual)),
    labelsFigures: figures.length > 0 && areLabels,
    standsOut: texts.some(({ cell, values, usual }) => usual === 'text' && isOddOneOut(cell, values)),
    isData: below.length > 0 ? !areLabels : row.kinds.includes('number'),
    recurs: texts.some(({ cell, values }) => values.includes(cell)),
    hasGaps: columns.slice(1).some(({ cell, values }) => cell === '' && values.length * 2 > below.length),
  };
}

/** True of the numbers that programs give to columns: 0 and on, or 1, 2 and on. */
function isCount(numbers: readonly number[]): boolean {
  const start = numbers[0] === 1 && numbers.length > 1 ? 1 : 0;
  return numbers.every((number, index) => number === start + index);
}

/** 1 if two or more numbers all rise, -1 if they all fall, and otherwise 0. */
function trendOf(numbers: readonly number[]): number {
  const [sign, ...others] = numbers
    .slice(1)
    .map((number, index) => Math.sign(number - (numbers[index] as number)));
  return others.every((other) => other === sign) && (sign === 1 || sign === -1) ? sign : 0;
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
