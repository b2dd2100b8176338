import { type DateOrder, toDate } from './dates';

/** What each named conversion gives for a cell that is not blank. */
export interface NamedTypes {
  number: number;
  integer: number;
  boolean: boolean;
  date: Date;
}

/** How to convert a column: the name of a type, or a function of the text. */
export type Conversion = keyof NamedTypes | ((text: string) => unknown);

/** How numbers and dates are written. Without `decimal`, the delimiter hints at it. */
export interface Style {
  decimal: '.' | ',' | undefined;
  delimiter: string;
  dateOrder: DateOrder | undefined;
}

const READERS: { [Name in keyof NamedTypes]: (text: string, style: Style) => NamedTypes[Name] } = {
  number: toNumber,
  integer: toInteger,
  boolean: toBoolean,
  date: (text, { dateOrder }) => toDate(text, dateOrder),
};

export const isConversion = (value: unknown): value is Conversion =>
  typeof value === 'function' || (typeof value === 'string' && Object.hasOwn(READERS, value));

/** Gives the function that converts a cell, and throws the reason why one does not fit. */
export function converterOf(conversion: Conversion, style: Style): (cell: string) => unknown {
  // By itself, `Number` makes 0 of an empty cell.
  if (conversion === Number) return (cell) => (cell.trim() === '' ? NaN : Number(cell));
  if (typeof conversion === 'function') return conversion;
  const read = READERS[conversion];
  return (cell) => {
    const text = cell.trim();
    return text === '' ? undefined : read(text, style);
  };
}

/** Digits may be grouped in threes, or as in India, by one sign throughout. */
function numberPattern(decimal: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group}' ’\\u00a0\\u202f])(?:(?:\\d{3}\\1)*|(?:\\d\\d\\1)+)\\d{3}`;
  return new RegExp(
    `^[-+−]?(?:(?:\\d+|${grouped})(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[-+]?\\d+)?$`,
    'i',
  );
}

const PATTERNS = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };
const SHORT_INTEGER = /^-?\d{1,15}$/;
/** A thousand and more in one country, and a fraction in another. */
const TWO_WAYS = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

function toNumber(text: string, { decimal, delimiter }: Style): number {
  if (SHORT_INTEGER.test(text)) return Number(text);
  // Semicolons are what spreadsheets write where the comma is the decimal sign.
  if (decimal === undefined && TWO_WAYS.test(text) && (text.includes(',') || delimiter === ';'))
    throw new Error(AMBIGUOUS_NUMBER);
  const [sign, other] = decimal === ',' ? ([',', '.'] as const) : (['.', ','] as const);
  const match = PATTERNS[sign].exec(text);
  if (match === null)
    throw new Error(PATTERNS[other].test(text) ? `a number only with decimal: '${other}'` : 'not a number');
  const digits = match[1] === undefined ? text : text.replaceAll(match[1], '');
  const plain = digits.replace(',', '.').replace('−', '-');
  const number = Number(plain);
  const isRounded =
    !Number.isSafeInteger(number) &&
    /^[-+]?\d+$/.test(plain) &&
    Number.isFinite(number) &&
    BigInt(plain) !== BigInt(number);
  if (isRounded || !Number.isFinite(number)) throw new Error(TOO_LARGE);
  return number;
}

const AMBIGUOUS_NUMBER = "ambiguous; set decimal to '.' or ','";
const TOO_LARGE = 'too large to be exact; keep it as text, or convert with BigInt';

function toInteger(text: string, style: Style): number {
  if (SHORT_INTEGER.test(text)) return Number(text);
  if (style.decimal === undefined && TWO_WAYS.test(text)) throw new Error(AMBIGUOUS_NUMBER);
  const number = toNumber(text, style);
  // `1.23457E+11` is what a spreadsheet leaves of a long id.
  if (!Number.isInteger(number) || /e/i.test(text)) throw new Error('not an integer');
  if (!Number.isSafeInteger(number)) throw new Error(TOO_LARGE);
  return number;
}

function toBoolean(text: string): boolean {
  if (/^(?:true|t|yes|y|1)$/i.test(text)) return true;
  if (/^(?:false|f|no|n|0)$/i.test(text)) return false;
  throw new Error('not a boolean: true, false, yes, no, 1 or 0');
}
