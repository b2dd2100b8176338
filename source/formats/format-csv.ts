import type { Stream } from '../stream/stream';
import { check, checkBoolean, checkOptions } from '../support/arguments';
import { show } from '../support/errors';
import { isObject } from '../support/guards';
import { checkDelimiter, isBlank, USUAL_DELIMITERS } from './csv-fields';
import { toJson } from './format-json';
import { FormatStage, type Formatter, step } from './step';

export interface FormatCsvOptions {
  /** The header, and the keys to write, in order. By default they are the keys of the first row. */
  columns?: readonly string[];
  /** One character: a comma by default. */
  delimiter?: string;
  /** Whether to begin with a byte-order mark, by which Excel knows UTF-8. */
  bom?: boolean;
  /** Whether to put `'` before text that a spreadsheet would run as a formula, as it does by default. */
  escapeFormulas?: boolean;
}

/**
 * Writes objects or arrays as the rows of RFC 4180 CSV. Objects get a header, and so do arrays if
 * `columns` is given. Unless it is, a row with a key that the first row lacked becomes an error.
 * `null` and `undefined` are empty, a date is in ISO form, and any other object is JSON.
 *
 * @example
 * import { formatCsv } from 'strath/formats';
 * _([{ name: 'Lee, Jo', note: '=1+1', change: -3 }]).through(formatCsv()).toArray(console.log);
 * // => [ `name,note,change\r\n"Lee, Jo",'=1+1,-3\r\n` ]
 */
export function formatCsv(options: FormatCsvOptions = {}): Formatter<object> {
  checkOptions('formatCsv', options);
  const { columns, delimiter = ',', bom = false, escapeFormulas = true } = options;
  check(
    columns === undefined || isNames(columns),
    'formatCsv',
    'columns',
    'an array of at least one name',
    columns,
  );
  checkDelimiter('formatCsv', delimiter);
  checkBoolean('formatCsv', 'bom', bom);
  checkBoolean('formatCsv', 'escapeFormulas', escapeFormulas);
  const settings = { columns: columns?.slice(), delimiter, bom, escapeFormulas };
  return step((source) => new FormatCsvStage(source, settings));
}

function isNames(value: unknown): boolean {
  return Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === 'string');
}

/** Some spreadsheets trim a cell first, and some take the full-width signs too. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const PLAIN_NUMBER = /^ *[+-](?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;

const NEEDS_QUOTES = /["\r\n]/;
/** In the first row or a single column, a reader could take these for the delimiter or a byte-order mark. */
const NEEDS_QUOTES_TO_BE_CLEAR = /["\r\n,;\t|]|^\ufeff/;

type Settings = Required<Omit<FormatCsvOptions, 'columns'>> & { columns: string[] | undefined };

class FormatCsvStage extends FormatStage {
  private columns: string[] | undefined;
  private known = new Set<string>();
  private hasStarted = false;

  constructor(
    source: Stream<unknown>,
    private readonly settings: Settings,
  ) {
    super('formatCsv', source);
    this.columns = settings.columns;
  }

  protected format(row: unknown): string {
    if (!isObject(row) || (Symbol.iterator in row && !Array.isArray(row)))
      throw new TypeError(`a row must be a plain object or an array, got ${show(row)}`);
    const columns = this.columns ?? (this.hasStarted || Array.isArray(row) ? undefined : Object.keys(row));
    const cells = Array.isArray(row) ? fitted(row, columns) : this.picked(row, columns);
    const line = this.lineOf(cells, !this.hasStarted && columns === undefined);
    if (this.hasStarted) return line;
    this.columns = columns;
    this.known = new Set(columns);
    return this.opening() + line;
  }

  protected override closing(): string {
    return this.hasStarted ? '' : this.opening();
  }

  private opening(): string {
    this.hasStarted = true;
    return (this.settings.bom ? '\ufeff' : '') + (this.columns ? this.lineOf(this.columns, true) : '');
  }

  private picked(row: Record<string, unknown>, columns: string[] | undefined): unknown[] {
    if (columns === undefined) throw new TypeError('an object cannot follow arrays unless columns is given');
    if (this.hasStarted && this.settings.columns === undefined) {
      const extra = Object.keys(row).find((key) => !this.known.has(key));
      if (extra !== undefined) throw new TypeError(`the first row had no key ${show(extra)}; set columns`);
    }
    // A getter of the row's class counts, but not what every object inherits.
    return columns.map((key) =>
      Object.hasOwn(row, key) || !(key in Object.prototype) ? row[key] : undefined,
    );
  }

  private lineOf(cells: readonly unknown[], isFirst: boolean): string {
    if (cells.length === 0) throw new TypeError('it has no fields');
    const { delimiter } = this.settings;
    const needsQuotes = isFirst || cells.length === 1 ? NEEDS_QUOTES_TO_BE_CLEAR : NEEDS_QUOTES;
    const fields = Array.from(cells, (cell) => {
      const text = this.textOf(cell);
      return needsQuotes.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
    });
    // Quotes tell a row of empty values from an empty row, which readers skip.
    if (fields.every((field) => isBlank(field, USUAL_DELIMITERS))) fields[0] = `"${fields[0] as string}"`;
    return `${fields.join(delimiter)}\r\n`;
  }

  private textOf(cell: unknown): string {
    if (typeof cell === 'string') {
      const isFormula = this.settings.escapeFormulas && FORMULA.test(cell) && !PLAIN_NUMBER.test(cell);
      return isFormula ? `'${cell}` : cell;
    }
    if (typeof cell === 'number' || typeof cell === 'bigint' || typeof cell === 'boolean')
      return String(cell);
    if (cell === null || cell === undefined) return '';
    const json = toJson(cell);
    // A date, a URL and the like stand for text.
    return json.startsWith('"') ? this.textOf(JSON.parse(json)) : json;
  }
}

function fitted(row: unknown[], columns: string[] | undefined): unknown[] {
  if (columns === undefined || row.length === columns.length) return row;
  if (row.length > columns.length)
    throw new TypeError(`it has ${row.length} fields for ${columns.length} columns`);
  return columns.map((_name, index) => row[index]);
}
