// Tells numbers that name columns, such as 0, 1, 2 or 10, 20, 50, from a row of data.
import { isUsualName, type Row } from './row';

/** Fewer numbers than this often rise or fall by chance. */
const LONG_SERIES = 4;

/** True if the row's numbers in these columns differ from those below, by quotes or by forming a series. */
export function areLabels(row: Row, below: readonly Row[], columns: readonly number[]): boolean {
  const isQuoted = ({ text, cells }: Row, index: number) => text.includes(`"${cells[index] as string}"`);
  const isQuotedAlone = (index: number) =>
    isQuoted(row, index) && !below.some((other) => isQuoted(other, index));
  // A number with a comma has its quotes for that reason.
  if (columns.some((index) => isQuotedAlone(index) && row.cells[index]?.includes(',') === false)) return true;
  const numbersOf = ({ cells }: Row) => columns.map((index) => Number(cells[index]));
  const [numbers, others] = [numbersOf(row), below.map(numbersOf)];
  // Programs call a nameless column 0, and put it after any index. Elsewhere, a 0 is data.
  if (numbers.length < 2) return numbers[0] === 0 && columns[0] === row.width - 1;
  const trend = trendOf(numbers);
  if (trend === 0) return false;
  if (countsFrom(0, numbers) || row.cells.some(isUsualName)) return true;
  if (countsFrom(1, numbers)) return !others.every((other) => countsFrom(other[0] as number, other));
  if (isEven(numbers) && !others.some(isEven)) return true;
  const isDeliberate = numbers.length >= LONG_SERIES || isEven(numbers) || numbers.every(isRound);
  return isDeliberate && others.every((other) => trendOf(other) !== trend);
}

const countsFrom = (start: number, numbers: readonly number[]): boolean =>
  numbers.every((number, index) => number === start + index);

const isRound = (number: number): boolean => number === Number(number.toPrecision(2));

const stepsOf = (numbers: readonly number[]): number[] =>
  numbers.slice(1).map((number, index) => number - (numbers[index] as number));

/** True of three or more numbers with equal steps between them. */
function isEven(numbers: readonly number[]): boolean {
  const steps = stepsOf(numbers).map((step) => Number(step.toPrecision(9)));
  return steps.length > 1 && steps.every((step) => step === steps[0]);
}

/** 1 if the numbers all rise, -1 if they all fall, and otherwise 0. */
function trendOf(numbers: readonly number[]): number {
  const steps = stepsOf(numbers);
  return [1, -1].find((sign) => steps.every((step) => Math.sign(step) === sign)) ?? 0;
}
