// Signs that a file is not what it would be read as. A check that gives words completes "line 1 …" with them.
import type { Likelihood } from './contrast';
import { isQuoted, kindOf, type Row } from './row';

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
  return cells.some((cell) => /^'[^]+'$/.test(cell)) && !text.includes(`"'`);
}

/** True if single quotes plainly mark fields: they are around a name, or around a delimiter. */
export function needsSingleQuotes(rows: readonly Row[], hasHeader: boolean): boolean {
  const isCutInside = ({ cells, width }: Row) =>
    width !== rows[0]?.width && cells.some((cell) => /^'.*[^']$/.test(cell));
  return (
    rows.some(hasSingleQuotes) && ((hasHeader && hasSingleQuotes(rows[0] as Row)) || rows.some(isCutInside))
  );
}

/** Whether each row starts with a label that the header has no name for, as R writes them. */
export function hasRowLabels([header, ...below]: readonly Row[]): Likelihood {
  if (header === undefined || below.some((row) => row.width !== header.width + 1)) return 'no';
  const labels = below.map(({ cells }) => cells[0]);
  const isPadded = below.filter(({ cells }) => cells.at(-1) === '').length * 2 >= below.length;
  if (isPadded || new Set(labels).size < labels.length || [...labels, ...header.cells].includes(''))
    return 'no';
  if (isQuoted(header, 0) && labels.every((label, index) => label === String(index + 1))) return 'plainly';
  // In `name,town` above `Lee, Jo,Leeds`, the first column has its name, and the field too many is a slip.
  const isNamed = /^(?:id|name|item|product|title|date)\W/i.test(header.text) || below[0]?.hasUsualName;
  const isSlip = below.every(({ text, isSpaced }) => !isSpaced && /^[^"]*[,;] /.test(text));
  const isMeant = below.every((row) => isQuoted(row, 0)) || (below.length > 1 && !isNamed && !isSlip);
  return header.width > 1 && isMeant ? 'perhaps' : 'no';
}
