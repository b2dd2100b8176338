import { check, checkBoolean, checkCount } from '../../support/arguments';
import { isObject } from '../../support/guards';
import { type Reading, readingOf, type ReadOptions } from '../../text/options';
import { type Conversion, isConversion } from './convert';
import { checkCharacter, checkColumns, checkDecimal, type Dialect } from './dialect';

/** The columns to convert, by name, or by index if rows are arrays. Other columns stay text. */
export type Conversions = Readonly<Record<string, Conversion>>;

export interface ParseCsvOptions extends ReadOptions {
  /** One character. By default it is detected: a comma, semicolon, tab or `|`. */
  delimiter?: string;
  /** The character around a quoted field: `"` by default. With `false`, quotes are ordinary text. */
  quote?: string | false;
  /** A character, such as a backslash, that escapes a quote or itself inside a quoted field. */
  escape?: string;
  /** Lines that begin with this text are skipped. */
  comment?: string;
  /** Whether to remove the spaces around each field. Spaces inside quotes are kept. */
  trim?: boolean;
  /** Whether the first row names the columns. True by default, unless `columns` is given. */
  header?: boolean;
  /** The names of the columns, for a file with no header. With `header: true` they replace the header's. */
  columns?: readonly string[];
  /** Whether a row may have fewer fields than there are columns. The missing fields get no key. */
  ragged?: boolean;
  /**
   * How many rows to skip first, counting empty ones. Any value, even 0, turns off the detection of title
   * rows.
   */
  skipRows?: number;
  /** How to convert each column: `'number'`, `'integer'`, `'boolean'`, `'date'` or a function of the text. */
  convert?: Conversions;
  /** The decimal sign for `'number'` and `'integer'`: a point by default. With `','`, `1.234,50` is read. */
  decimal?: '.' | ',';
  /** For `'date'`: whether `03/04/2024` has the day first or the month. Without it, such a date is refused. */
  dateOrder?: 'dmy' | 'mdy';
}

/** The options of `parseCsv`, checked and with their defaults. */
export interface Settings extends Reading {
  given: ParseCsvOptions;
  /** Its delimiter is a comma if none was given. */
  dialect: Dialect;
  hasHeader: boolean;
  conversions: [column: string, conversion: Conversion][];
}

const NAMES =
  'delimiter quote escape comment trim header columns ragged skipRows convert decimal dateOrder'.split(' ');

export function settingsOf(options: ParseCsvOptions): Settings {
  const { encoding, maxLength } = readingOf('parseCsv', options, NAMES);
  const { columns, header = columns === undefined, skipRows, decimal, dateOrder } = options;
  for (const name of ['header', 'trim', 'ragged'] as const)
    if (options[name] !== undefined) checkBoolean('parseCsv', name, options[name]);
  checkColumns('parseCsv', columns);
  if (skipRows !== undefined) checkCount('parseCsv', 'skipRows', skipRows, 0);
  checkDecimal('parseCsv', decimal);
  check([undefined, 'dmy', 'mdy'].includes(dateOrder), 'parseCsv', 'dateOrder', "'dmy' or 'mdy'", dateOrder);
  return {
    encoding,
    maxLength,
    purpose: 'format',
    given: { ...options, columns: columns?.slice() },
    dialect: dialectOf(options),
    hasHeader: header,
    conversions: conversionsOf(options, header),
  };
}

function dialectOf({ delimiter, quote = '"', escape, comment, trim }: ParseCsvOptions): Dialect {
  if (quote !== false) checkCharacter('parseCsv', 'quote', quote, '');
  if (delimiter !== undefined) checkCharacter('parseCsv', 'delimiter', delimiter, quote || '');
  if (escape !== undefined) checkCharacter('parseCsv', 'escape', escape, delimiter ?? '');
  const isComment = comment === undefined || (typeof comment === 'string' && /^[^\r\n]+$/.test(comment));
  check(isComment, 'parseCsv', 'comment', 'some text with no line end', comment);
  return {
    delimiter: delimiter ?? ',',
    quote: quote || '',
    escape: escape === undefined || escape === quote ? '' : escape,
    comment: comment ?? '',
    trim,
  };
}

function conversionsOf(
  { convert = {}, columns }: ParseCsvOptions,
  hasHeader: boolean,
): Settings['conversions'] {
  check(isObject(convert), 'parseCsv', 'convert', 'an object with a conversion for each column', convert);
  const conversions = Object.entries(convert);
  for (const [name, conversion] of conversions) {
    const expected = "a function, 'number', 'integer', 'boolean' or 'date'";
    check(isConversion(conversion), 'parseCsv', `convert.${name}`, expected, conversion);
    const isColumn = columns?.includes(name) ?? (hasHeader || /^\d+$/.test(name));
    const key = columns === undefined ? 'an index if there is no header' : 'one of columns';
    check(isColumn, 'parseCsv', 'a key of convert', key, name);
  }
  return conversions;
}
