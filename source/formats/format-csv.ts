import type { Memory } from '../core/nature';
import type { Stream } from '../stream/stream';
import { checkBoolean, checkOptions } from '../support/arguments';
import { show } from '../support/errors';
import { hasMethod, isObject } from '../support/guards';
import { keysInOrder } from './csv/column-order';
import { checkCharacter, checkColumns, checkDecimal } from './csv/dialect';
import { LineWriter } from './csv/line-writer';
import { fieldsOf } from './json/stringify';
import { FormatStage, type Formatter, step } from './step';

export interface FormatCsvOptions {
  /** The header, and the keys to write, in order. By default they are the keys of the first row. */
  columns?: readonly string[];
  /** Whether to write the header. True by default. Use `false` to append to a file. */
  header?: boolean;
  /** One character: a comma by default. */
  delimiter?: string;
  /** The decimal sign of numbers: a point by default. With `','`, 1.5 is written as `1,5`. */
  decimal?: '.' | ',';
  /** Whether to begin with a byte-order mark, which Excel needs to recognise UTF-8. */
  bom?: boolean;
  /** Whether to put `'` before text that a spreadsheet could run as a formula, also inside a cell. True by default. */
  escapeFormulas?: boolean;
}

/**
 * Writes each object or array as a row of CSV.
 *
 * - Objects get a header row. Arrays get one only if `columns` is given.
 * - Without `columns`, the first row's keys are the columns. A later row with any other key becomes an error.
 * - `null` and `undefined` are written as empty fields, a date in ISO form, and any other object as JSON.
 * - Quotes and line ends follow RFC 4180.
 *
 * @example
 * import { formatCsv } from 'strath/formats';
 * _([{ name: 'Lee, Jo', note: '=1+1', change: -3 }]).through(formatCsv()).toArray(console.log);
 * // => [ `name,note,change\r\n"Lee, Jo",'=1+1,-3\r\n` ]
 */
export function formatCsv(options: FormatCsvOptions = {}): Formatter<object> {
  checkOptions('formatCsv', options, ['columns', 'header', 'delimiter', 'decimal', 'bom', 'escapeFormulas']);
  const {
    columns,
    header = true,
    delimiter = ',',
    decimal = '.',
    bom = false,
    escapeFormulas = true,
  } = options;
  checkColumns('formatCsv', columns);
  checkCharacter('formatCsv', 'delimiter', delimiter, '"');
  checkDecimal('formatCsv', decimal);
  checkBoolean('formatCsv', 'bom', bom);
  checkBoolean('formatCsv', 'escapeFormulas', escapeFormulas);
  checkBoolean('formatCsv', 'header', header);
  const settings = {
    columns: columns?.slice(),
    header,
    bom,
    writer: new LineWriter(delimiter, escapeFormulas, decimal),
  };
  return step((source) => new FormatCsvStage(source, settings));
}

interface Settings {
  columns: string[] | undefined;
  header: boolean;
  bom: boolean;
  writer: LineWriter;
}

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

  protected get memory(): Memory {
    const restore = (saved: [string[] | undefined, boolean]): void => {
      [this.columns, this.hasStarted] = saved;
      this.known = new Set(this.columns);
    };
    return { save: () => [this.columns, this.hasStarted], restore };
  }

  protected format(value: unknown): string {
    const { writer, header } = this.settings;
    const usual = this.hasStarted && this.columns ? writer.lineOfUsualRow(value, this.columns) : undefined;
    if (usual !== undefined) return usual;
    const row = rowOf(value);
    const columns = this.columns ?? (this.hasStarted || Array.isArray(row) ? undefined : keysInOrder(row));
    const cells = Array.isArray(row) ? fitted(row, columns) : this.picked(row, columns);
    const line = writer.lineOf(cells, !this.hasStarted && (columns === undefined || !header));
    if (this.hasStarted) return line;
    this.columns = columns;
    this.known = new Set(columns);
    return this.opening() + line;
  }

  protected override lastText(): string {
    return this.hasStarted ? '' : this.opening();
  }

  private opening(): string {
    const { bom, header, writer } = this.settings;
    this.hasStarted = true;
    return (bom ? '\ufeff' : '') + (header && this.columns ? writer.lineOf(this.columns, true) : '');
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
}

/** What stands for the value as a row. A class's `toJSON` says which of its fields are data. */
function rowOf(value: unknown): Record<string, unknown> | unknown[] {
  const row = hasMethod(value, 'toJSON') ? value.toJSON() : value;
  if (!isObject(row) || (Symbol.iterator in row && !Array.isArray(row)))
    throw new TypeError(`a row must be a plain object or an array, got ${show(row)}`);
  return (row instanceof Error ? fieldsOf(row) : row) as Record<string, unknown>;
}

function fitted(row: unknown[], columns: string[] | undefined): unknown[] {
  if (columns === undefined || row.length === columns.length) return row;
  if (row.length > columns.length)
    throw new TypeError(`it has ${row.length} fields for ${columns.length} columns`);
  return columns.map((_name, index) => row[index]);
}
