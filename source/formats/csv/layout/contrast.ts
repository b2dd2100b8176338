// Compares a row with the rows below it. A header differs from them, and a row of data does not.
import { isFigure, isQuoted, isUsualName, isValue, mostFrequent, type Row, shapeOf } from './row';

export interface Compared extends Row {
  /** It has text above numbers or dates, or figures that are plainly labels, such as years above amounts. */
  namesFigures: boolean;
  /** It has a word that is written unlike all the text below it: `name` above `Ann` and `Bo`. */
  standsOut: boolean;
  /** It has text that comes again in the same column. */
  recurs: boolean;
  /** It has an empty cell, other than the first, above a column that is mostly filled. */
  hasGaps: boolean;
  /** It has figures, links or a column's usual value above more of the same. */
  mayBeData: boolean;
  /** Besides that, nothing about it suggests names. */
  isData: boolean;
}

export type Likelihood = 'plainly' | 'perhaps' | 'no';

/** How many of the rows below a row it is compared with. They are the last, as notes come first. */
const COMPARED_ROWS = 10;

/** Compares the row with those of `rows` that are below it and have `width` cells or more. */
export function compare(row: Row, rows: readonly Row[], width: number): Compared {
  const below = rows.filter((other) => other.line > row.line && other.width >= width).slice(-COMPARED_ROWS);
  const columns = row.cells.map((cell, index) => {
    const filled = below.filter(({ kinds }) => (kinds[index] ?? 'empty') !== 'empty');
    const values = filled.map(({ cells }) => cells[index] as string);
    const usual = mostFrequent(filled.map(({ kinds }) => kinds[index]));
    return { cell, kind: row.kinds[index], values, usual, copies: values.filter((it) => it === cell).length };
  });
  const texts = columns.filter(({ kind, values }) => kind === 'text' && values.length > 0);
  const figures = columns.filter(({ kind, usual }) => isFigure(kind) && isFigure(usual));
  const isAlike = figures.some(({ kind, usual }) => kind === 'number' || kind === usual);
  const labels = isAlike ? areLabels(row, below) : 'plainly';
  const hasWordsAbove = texts.some(({ usual }) => isFigure(usual));
  const standsOut = texts.some(({ cell, values, usual }) => usual === 'text' && isOddOneOut(cell, values));
  const recurs = texts.some(({ copies }) => copies > 0);
  const isNamed = columns.some(({ cell, copies }) => isUsualName(cell) && copies === 0);
  const lacksName = !(hasWordsAbove || standsOut || isNamed);
  const hasValue = texts.some(({ cell, values }) => [cell, ...values].every(isValue));
  const isUsual =
    row.width > 1 && texts.some(({ copies, values }) => copies >= Math.max(3, values.length / 2));
  const isEntry = below.length === 0 ? looksLikeEntry(row) : hasValue || labels === 'no';
  return {
    ...row,
    namesFigures: labels === 'plainly' && (hasWordsAbove || figures.length > 0),
    standsOut,
    recurs,
    hasGaps: columns.slice(1).some(({ cell, values }) => cell === '' && values.length * 2 > below.length),
    mayBeData: labels !== 'plainly' || isEntry || (lacksName && isUsual),
    isData:
      (lacksName && isEntry) || (labels === 'no' && recurs && !isNamed) || (labels !== 'plainly' && isUsual),
  };
}

/** For a row with nothing below it: true if it starts with a number, or has a fraction or a dated amount. */
const looksLikeEntry = ({ cells, kinds }: Row): boolean =>
  (kinds[0] === 'number' && cells[0] !== '0') ||
  cells.some((cell) => /^-?\d+[.,]\d+$/.test(cell)) ||
  (kinds.includes('date') && kinds.includes('number'));

function isOddOneOut(cell: string, values: readonly string[]): boolean {
  const shapes = new Set(values.map(shapeOf));
  return shapeOf(cell) !== 'code' && shapes.size === 1 && !shapes.has(shapeOf(cell));
}

/** Whether the row's figures name their columns: they are written unlike those below, or only they are in order. */
function areLabels(row: Row, below: readonly Row[]): Likelihood {
  const columns = row.kinds.flatMap((kind, index) => (isFigure(kind) ? index : []));
  const numbersOf = ({ cells }: Row) => columns.map((index) => Number(cells[index]));
  const formsOf = ({ cells }: Row) =>
    columns.map((index) => cells[index]?.replace(/^-/, '').replace(/\d/g, '0'));
  const [numbers, forms, start = 0] = [numbersOf(row), formsOf(row), columns[0]];
  const isQuotedAlone = (index: number) => isQuoted(row, index) && !below.some((it) => isQuoted(it, index));
  // A number with a comma has its quotes for that reason. Programs number nameless columns from 0.
  if (columns.some((index) => isQuotedAlone(index) && !row.cells[index]?.includes(','))) return 'plainly';
  if (
    columns.every((column, index) => row.cells[column] === String(index)) &&
    (numbers.length > 1 || start === row.width - 1)
  )
    return 'plainly';
  const isOneRun = columns.at(-1) === (start > 0 ? start + columns.length : row.kinds.length) - 1;
  if (numbers.some(Number.isNaN) || new Set(numbers).size < numbers.length) return 'no';
  const isUnlike = below.every((other) => formsOf(other).every((form, index) => form !== forms[index]));
  if (isUnlike && numbers.every(Number.isInteger))
    return isOneRun && numbers.length > 1 && below.length > 1 ? 'plainly' : 'perhaps';
  if (!isOneRun) return 'no';
  const order = orderOf(numbers);
  const sharers = below.filter((other) => orderOf(numbersOf(other)) === order).length;
  const isDeliberate = numbers.length > (isUnlike ? 2 : 3) || order.startsWith('evenly');
  if (order !== '' && sharers === 0 && isDeliberate) return 'plainly';
  const isInOrder = order !== '' && sharers < below.length;
  // After a name such as `Shop`, less will do than in a row of numbers alone.
  if (start === 0) return isInOrder && (sharers === 0 || order === 'evenly up') ? 'perhaps' : 'no';
  const isUniform = new Set(forms).size === 1 && below.some((it) => formsOf(it).join() !== forms.join());
  return isInOrder || (isUniform && forms.length > 1) ? 'perhaps' : 'no';
}

/** Whether numbers all rise or all fall, and whether by equal steps, as two do if they count up. */
function orderOf(numbers: readonly number[]): string {
  const steps = numbers.slice(1).map((next, index) => (next - (numbers[index] as number)).toPrecision(9));
  const step = Number(steps[0] ?? 0);
  if (step === 0 || !steps.every((other) => Number(other) * step > 0)) return '';
  const isEven = steps.length > 1 ? new Set(steps).size === 1 : step === 1;
  return `${isEven ? 'evenly ' : ''}${step > 0 ? 'up' : 'down'}`;
}
