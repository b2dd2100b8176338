import type { Flaw } from '../fields';

/** What a cell looks like. Names of columns are mostly text, and sometimes years or dates. */
export type Kind = 'empty' | 'number' | 'year' | 'date' | 'text';

/** A row of the sample that is not blank, as one delimiter cuts it. */
export interface Row {
  text: string;
  line: number;
  /** How many rows of the sample are above it, blank ones and comments included. */
  position: number;
  followsBlank: boolean;
  flaw: Flaw | undefined;
  /** It begins as a comment does: with a mark and a space, or at the top and above another marked row. */
  isRemark: boolean;
  /** It is cut only at commas or semicolons that have a space after them. */
  isSpaced: boolean;
  width: number;
  /** Trimmed. Of a very wide row, only the first ones. */
  cells: string[];
  kinds: Kind[];
}

const MISSING = /^(?:|[-?.]|n\/?a|nan|null|none)$/i;
const YEAR = /^(?:1[89]|20)\d\d$/;
const DATE = /^\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T][\d:.,+ZAPM -]+)?$|^\d{4}-\d\d$|^\d\d?:\d\d[\d:.]*$/;
const NUMBER = /^[-+−(]?[$€£¥]? ?[.,]?\d[\d.,' \u00a0\u202f]*(?:e[-+]?\d+)?[%€)]?$/i;
const LONGEST_NUMBER = 40;

export function kindOf(cell: string): Kind {
  if (cell.length > LONGEST_NUMBER) return 'text';
  if (MISSING.test(cell)) return 'empty';
  if (YEAR.test(cell)) return 'year';
  if (DATE.test(cell)) return 'date';
  return NUMBER.test(cell) ? 'number' : 'text';
}

export const isFigure = (kind: Kind | undefined): boolean =>
  kind === 'number' || kind === 'year' || kind === 'date';

/** True of text that is hardly ever a column's name: an email address, a link, `true` or `false`. */
export const isValue = (cell: string): boolean =>
  /^(?:[\w.+-]{1,64}@[\w-]+\.\w|https?:\/\/|(?:true|false)$)/i.test(cell);

const USUAL_NAMES = new Set(
  (
    'id name title label key code type category group class item product part store sample age year month ' +
    'day date time country region state city email status description value'
  ).split(' '),
);

/** True of a word that is far more often a column's name than a value. */
export const isUsualName = (cell: string): boolean => USUAL_NAMES.has(cell.toLowerCase());

/** True if one cell is filled, as in a title. The header `,name` of an indexed column does not count. */
export function isLone({ cells }: Row): boolean {
  return cells.filter((cell) => cell !== '').length <= 1 && !(cells.length === 2 && cells[0] === '');
}

/** The sign of a comment that the text begins with, if any. */
export const markOf = (text: string): string | undefined => /^(?:#|\/\/|%)/.exec(text)?.[0];

/** True if it begins as only a comment does, and not as a name such as `#id` or `% done` might. */
export const hasCommentMark = (text: string): boolean => /^(?:#[\s#]|\/\/\s|#$)/.test(text);

/** True if a cell has three words or more, or is a label such as `Date: today`. */
export const isWordy = ({ cells }: Row): boolean =>
  cells.some((cell) => /\S \S+ \S|[:=] /.test(cell.slice(0, 200)));

/** True if it reads as a phrase that happens to have a delimiter in it, such as `Sales, north region`. */
export function isSentence({ isSpaced, cells, kinds }: Row): boolean {
  return isSpaced && !kinds.includes('number') && cells.some((cell) => cell.includes(' '));
}

/** True if the text has commas, and each has a space after it or is the decimal comma of a number. */
export function hasOnlyPunctuation(text: string): boolean {
  const rest = text.replace(/(?<![\d.,])\d[\d.]*(?:,\d+|(?:,\d{3})+\.\d+)(?![\d.,])/g, '');
  return text.includes(',') && !/,(?! )/.test(rest);
}

/** The most frequent value. Of several, the one that reached that count last. */
export function mostFrequent<T>(values: readonly T[]): T | undefined {
  const counts = new Map<T | undefined, number>();
  let best: T | undefined;
  for (const value of values) {
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    if (count >= (counts.get(best) ?? 0)) best = value;
  }
  return best;
}
