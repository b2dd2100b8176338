import type { Flaw } from '../fields';

/** What a cell looks like. Names of columns are mostly text, and sometimes years or dates. */
export type Kind = 'empty' | 'number' | 'year' | 'date' | 'text';

/** A record of the sample that is not blank, as one delimiter cuts it. */
interface Cut {
  text: string;
  line: number;
  /** How many rows of the sample are above it, blank ones and comments included. */
  position: number;
  followsBlank: boolean;
  flaw: Flaw | undefined;
  width: number;
  /** Trimmed. Of a very wide row, only the first ones. */
  cells: string[];
}

/** Adds what can be seen of a row by itself. */
export interface Row extends Cut {
  kinds: Kind[];
  hasUsualName: boolean;
  /** The sign of a comment that it begins with, if any. */
  mark: string | undefined;
  /** It begins as a comment does: with a mark and a space, or at the top and above another marked row. */
  isRemark: boolean;
  /** One cell is filled, as in a title. The header `,name` of an indexed column does not count. */
  isLone: boolean;
  /** It is cut only at commas or semicolons that have a space after them. */
  isSpaced: boolean;
  /** It is cut only where a comma or semicolon would stand in text or a number anyway. */
  isPunctuated: boolean;
  /** It could be a phrase that happens to have a delimiter in it. */
  isSentence: boolean;
  /** A cell has three words or more, or is a label such as `Date: today`. */
  isWordy: boolean;
  /** It is worded as no list of names is: `Sales, north region`, `Source: a survey`, `Stock list`. */
  isProse: boolean;
}

export function describe(cut: Cut, delimiter: string): Row {
  const { text, line, position, followsBlank, flaw, width, cells } = cut;
  const [kinds, filled, hasUsualName] = [cells.map(kindOf), cells.filter(Boolean), cells.some(isUsualName)];
  const isSpaced = width > 1 && ',;'.includes(delimiter) && !new RegExp(`${delimiter}(?! )`).test(text);
  // To spread `cut` and then add to it takes V8 many times as long.
  return {
    text,
    line,
    position,
    followsBlank,
    flaw,
    width,
    cells,
    kinds,
    hasUsualName,
    mark: /^(?:#|\/\/|%)/.exec(text)?.[0],
    isRemark: hasCommentMark(text),
    isLone: filled.length <= 1 && !(cells.length === 2 && cells[0] === ''),
    isSpaced,
    isPunctuated: isSpaced || (delimiter === ',' && width > 1 && hasOnlyPunctuation(text)),
    isSentence: isSpaced && !kinds.includes('number') && cells.some((cell) => cell.includes(' ')),
    isWordy: cells.some((cell) => /\S \S+ \S|[:=] /.test(cell.slice(0, 200))),
    isProse: !hasUsualName && PROSE.test(filled.join(', ').slice(0, 200)),
  };
}

const PROSE =
  /^\p{Lu}[^,]*, \p{Ll}+ [^,]+$|: | (?:19|20)\d\d\b|\b(?:[Ll]ist|[Rr]eport|[Ee]xport|[Ss]ummary)(?:,|$)/u;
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
  `id name title label key code type category group class item product part store sample age year month day
  date time country region state city email status description value account amount count total price cost
  quantity score mark size weight number customer user student team`.split(/\s+/),
);

/** True of a word that is far more often a column's name than a value. */
export const isUsualName = (cell = ''): boolean => USUAL_NAMES.has(cell.toLowerCase());

/** True if a cell is a usual name or ends in one, as `Host name` does. */
export const soundsLikeNames = ({ cells }: Row): boolean =>
  cells.some((cell) => isUsualName(/[^ _]*$/.exec(cell.slice(-20))?.[0]));

/** How text is written, roughly. A code is such as `A17` or an address. */
export const shapeOf = (cell = ''): 'code' | 'capital' | 'small' =>
  /[\d@]/.test(cell) ? 'code' : /^\p{Lu}/u.test(cell) ? 'capital' : 'small';

export const isQuoted = ({ text, cells }: Row, index: number): boolean =>
  text.includes(`"${cells[index] ?? ''}"`);

/** True if it begins as only a comment does, and not as a name such as `#id` or `% done` might. */
export const hasCommentMark = (text: string): boolean => /^(?:#[\s#]|\/\/\s|#$)/.test(text);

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
