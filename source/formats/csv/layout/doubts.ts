// Signs that a file is not what it would be read as. Each check gives words that complete "line 1 …".
import { kindOf, type Row } from './row';

// eslint-disable-next-line no-control-regex -- what is left of their signatures after decoding
const PACKED = /^(?:\x1f[\x8b\ufffd]|PK\x03\x04)/;
const MARKUP = /^\s*<(?:!doctype|html|\?xml)/i;
const JSON_START = /^\s*(?:\[\s*)?\{\s*"|^\s*(?:[[{]|\[\s*\{)\s*$/;

export function foreignFormat({ text }: Row): string | undefined {
  const start = text.slice(0, 200);
  if (PACKED.test(start)) return 'looks like a gzip or zip file that was read as text; unpack it first';
  if (MARKUP.test(start)) return 'looks like HTML or XML, not CSV; if it is CSV, set delimiter';
  if (!JSON_START.test(start)) return undefined;
  return 'looks like JSON; use parseJsonArray or parseJsonLines or, if it is CSV, set delimiter';
}

/** A table that was copied from a chat or a README may bring the fence of its code block. */
export function codeFence({ text }: Row): string | undefined {
  return /^```\w*\s*$/.test(text) ? 'opens a Markdown code block; set comment to "```"' : undefined;
}

/** These are too common in text to be chosen unasked. */
const UNUSUAL_DELIMITERS = ' :^~`¦\x01\x1f';

/** Doubts a single column if some other character cuts every row alike. */
export function unusualDelimiter(rows: readonly Row[]): string | undefined {
  const found = Array.from(UNUSUAL_DELIMITERS).find((delimiter) => {
    const cut = ({ text }: Row) => text.trim().split(delimiter === ' ' ? / +/ : delimiter, 256);
    const [names = [], ...below] = rows.map(cut);
    const isEven = names.length > 1 && below.length > 0 && below.every((row) => row.length === names.length);
    return isEven && (!' :'.includes(delimiter) || isTableOfNumbers(names, below, delimiter));
  });
  if (found === undefined) return undefined;
  const options = `delimiter to ${JSON.stringify(found)}${found === ' ' ? ' and trim to true' : ''}`;
  return `is one cell, but could be several; set ${options}, or delimiter to "," for one column`;
}

/** Spaces and colons count only if they leave two columns of numbers, and cut no `Date of birth` or `10:30`. */
function isTableOfNumbers(names: string[], rows: string[][], delimiter: string): boolean {
  if (names.some((name) => /^(?:of|and|in|per|the)$/i.test(name))) return false;
  if (delimiter === ':' && rows.every((row) => kindOf(row.join(':')) === 'date')) return false;
  const isNumber = (cell = '') => /^[-+]?[\d.]+(?:e[-+]?\d+)?$/i.test(cell);
  return names.filter((_name, index) => rows.every((row) => isNumber(row[index]))).length > 1;
}

/** True if a cell is in single quotes, and those are not themselves inside double ones. */
export function hasSingleQuotes({ text, cells }: Row): boolean {
  return cells.some(isInSingleQuotes) && !text.includes(`"'`);
}

const isInSingleQuotes = (cell: string): boolean =>
  cell.length > 2 && cell.startsWith("'") && cell.endsWith("'");

/** Doubts the quote character if a cell of the first row, or a whole column, is in single quotes. */
export function singleQuotes([first, ...below]: readonly Row[]): string | undefined {
  if (first === undefined) return undefined;
  const opensEach = (_cell: string, index: number) =>
    below.every(({ cells }) => cells[index]?.startsWith("'"));
  if (!hasSingleQuotes(first) && !(below.some(hasSingleQuotes) && first.cells.some(opensEach)))
    return undefined;
  return `starts a table with fields in single quotes; set quote to "'", or to '"' to keep them`;
}
