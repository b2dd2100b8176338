import type { Fault } from '../core/fault';
import type { Items } from '../stages/cutter';
import { BoundedCutter } from '../stages/line-cutter';
import type { Stream } from '../stream/stream';
import { check, checkBoolean, checkCount, checkFunction } from '../support/arguments';
import { show } from '../support/errors';
import { isObject } from '../support/guards';
import type { Chunk } from '../text/bytes';
import { type Reading, readingOf, type ReadOptions } from '../text/options';
import { checkDelimiter, cutterOf, isBlank, USUAL_DELIMITERS } from './csv-fields';
import { Header } from './csv-header';
import { type Layout, Sample } from './csv-layout';
import { type CsvRecord, RecordScanner } from './csv-records';
import { type Parser, reasonOf, step } from './step';

/** A function for each column that is not to stay text: by name, or by index where there is no header. */
export type Converters = Readonly<Record<string, (text: string) => unknown>>;

/** A row under a header: text in every column that has no converter. */
export type CsvRow<Convert extends Converters> = {
  -readonly [Name in keyof Convert]: ReturnType<Convert[Name]>;
} & Record<string, string>;

export interface ParseCsvOptions extends ReadOptions {
  /** One character. By default a comma, semicolon, tab or bar, as the file shows. */
  delimiter?: string;
  /** Whether the first row names the columns, as it does by default. Without one, rows are arrays. */
  header?: boolean;
  /** How many rows to skip first, empty ones included. Given at all, it stops the search for a title. */
  skipRows?: number;
  /** Functions that change columns. One that throws makes its row an error; `Number` never does. */
  convert?: Converters;
}

/**
 * Gives the rows of CSV as objects keyed by the header, or as arrays with `header: false`. It finds
 * the delimiter, and skips a `sep=` line, a title and empty rows. A bad row becomes an error with its
 * line number, and the rest is read. Holds one record, after up to 10 rows that show the layout.
 *
 * @example
 * import { parseCsv } from 'strath/formats';
 * _(['id;size\n007;', '12\n']).through(parseCsv({ convert: { size: Number } })).toArray(console.log);
 * // => [ { id: '007', size: 12 } ]
 */
export function parseCsv(
  options?: ParseCsvOptions & { header?: true; convert?: undefined },
): Parser<Record<string, string>>;
export function parseCsv<Convert extends Converters>(
  options: Omit<ParseCsvOptions, 'convert'> & { header?: true; convert: Convert },
): Parser<CsvRow<Convert>>;
export function parseCsv(options: ParseCsvOptions & { header: false; convert?: undefined }): Parser<string[]>;
export function parseCsv<Convert extends Converters>(
  options: Omit<ParseCsvOptions, 'convert'> & { header: false; convert: Convert },
): Parser<(string | ReturnType<Convert[keyof Convert]>)[]>;
export function parseCsv(options: ParseCsvOptions): Parser<Record<string, unknown> | unknown[]>;
export function parseCsv(options: ParseCsvOptions = {}): Parser<unknown> {
  const reading = readingOf('parseCsv', options);
  const { delimiter, header = true, skipRows, convert = {} } = options;
  if (delimiter !== undefined) checkDelimiter('parseCsv', delimiter);
  checkBoolean('parseCsv', 'header', header);
  if (skipRows !== undefined) checkCount('parseCsv', 'skipRows', skipRows, 0);
  check(isObject(convert), 'parseCsv', 'convert', 'an object of functions', convert);
  const converters = Object.entries(convert);
  for (const [name, converter] of converters) {
    checkFunction('parseCsv', `convert.${name}`, converter);
    check(
      header || /^\d+$/.test(name),
      'parseCsv',
      'a key of convert',
      'an index if there is no header',
      name,
    );
  }
  return step((source) => new CsvStage(source, { ...reading, delimiter, header, skipRows, converters }));
}

interface Settings extends Reading {
  delimiter: string | undefined;
  header: boolean;
  skipRows: number | undefined;
  converters: [column: string, convert: (text: string) => unknown][];
}

/** The line with which Excel names the delimiter. */
const SEP_LINE = /^"?sep=([^"\r\n\ufeff])"?[,;| \t]*$/i;

class CsvStage extends BoundedCutter<object> {
  private readonly scanner: RecordScanner;
  private delimiter: string | undefined;
  private rowsToSkip: number;
  private sample: Sample | undefined = undefined;
  private isSettled = false;
  private header: Header | undefined = undefined;

  constructor(
    source: Stream<Chunk>,
    private readonly settings: Settings,
  ) {
    super('parseCsv', source, settings);
    this.delimiter = settings.delimiter;
    this.rowsToSkip = settings.skipRows ?? 0;
    this.scanner = new RecordScanner(this.delimiter ?? USUAL_DELIMITERS, this.maxLength);
  }

  protected override get line(): number {
    return this.scanner.line;
  }

  protected cut(text: string): Items<object> {
    return this.rowsOf(this.pastOpening(this.scanner.read(text)));
  }

  protected override *rest(): Items<object> {
    const broken = this.hasFailedLast ? this.scanner.unfinished : undefined;
    if (broken === undefined) yield* this.rowsOf(this.pastOpening(this.scanner.end()));
    yield* this.salvage();
    if (broken !== undefined) throw this.brokenOff(broken.line, broken.text);
  }

  protected override salvage(): Items<object> {
    return this.sample === undefined ? [] : this.rowsOf(this.settleOn(this.sample, this.sample.settle()));
  }

  /** The records of the table, less what stands above it and what is held until the layout is known. */
  private pastOpening(records: Iterable<CsvRecord>): CsvRecord[] {
    const table: CsvRecord[] = [];
    for (const record of records) {
      if (this.isSettled) table.push(record);
      else for (const held of this.open(record)) table.push(held);
    }
    return table;
  }

  private open(record: CsvRecord): CsvRecord[] {
    const { header, skipRows } = this.settings;
    const isWhole = record.flaw === undefined || record.flaw === 'stray quote';
    const named = record.line === 1 && isWhole ? SEP_LINE.exec(record.text)?.[1] : undefined;
    if (named !== undefined) this.scanner.delimiters = this.delimiter ??= named;
    if (named !== undefined || (record.flaw !== 'unclosed' && this.rowsToSkip-- > 0)) return [];
    const given = {
      delimiter: this.delimiter,
      hasHeader: header,
      mayHaveTitle: header && skipRows === undefined,
    };
    const layout = (this.sample ??= new Sample(given)).add(record);
    return layout === undefined ? [] : this.settleOn(this.sample, layout);
  }

  /** Settles on a layout, and gives the sample's records as they are under it. */
  private settleOn({ records }: Sample, layout: Layout): CsvRecord[] {
    if ('doubt' in layout) {
      const [{ line, text }] = records as [CsvRecord];
      throw this.faultAt('AMBIGUOUS_CSV', layout.doubt, line, text);
    }
    this.scanner.delimiters = this.delimiter = layout.delimiter;
    this.sample = undefined;
    this.isSettled = true;
    return records.flatMap((record) => {
      if (record.line < layout.firstLine) return [];
      if (record.flaw === 'too long' || record.flaw === 'unclosed') return record;
      const scanner = new RecordScanner(layout.delimiter, Infinity);
      return [...scanner.read(record.text), ...scanner.end()].map(({ text, line, flaw }) => ({
        text,
        line: record.line + line - 1,
        flaw: flaw === 'unclosed' ? 'stray quote' : flaw,
      }));
    });
  }

  private *rowsOf(records: CsvRecord[]): Items<object> {
    if (records.length === 0) return;
    const delimiter = this.delimiter as string;
    const whole = records.map(({ text, flaw }) => (flaw === undefined ? text : ''));
    const cut = cutterOf(whole, delimiter);
    for (let index = 0; index < records.length; index++) {
      const record = records[index] as CsvRecord;
      const fields = cut(whole[index] as string);
      if (record.flaw !== undefined) yield this.refuse(record);
      else if (isBlank(record.text, delimiter)) continue;
      else if (!this.settings.header) yield this.converted(fields, record);
      else if (this.header === undefined) this.header = this.headerOf(fields, record);
      else yield this.keyed(this.header, fields, record);
    }
  }

  /** Throws where nothing after the record can be read. */
  private refuse({ text, line, flaw }: CsvRecord): Fault {
    if (flaw === 'unclosed')
      throw this.faultAt('CUT_SHORT', 'starts a record with a quote that is never closed', line, text);
    const item =
      flaw === 'too long'
        ? this.rejectLong(line, text, 'starts a record that is')
        : this.reject(
            'INVALID_CSV',
            'starts a record with a quote inside a quoted field that is not doubled',
            line,
            text,
          );
    if (this.settings.header && this.header === undefined) throw item.error;
    return item;
  }

  private headerOf(fields: string[], { text, line }: CsvRecord): Header {
    if (text.includes('\0'))
      throw this.faultAt('INVALID_ENCODING', 'holds NUL, as UTF-16 would; set encoding', line, text);
    const header = new Header(fields);
    const [missing] = this.settings.converters.find(([name]) => !header.names.includes(name)) ?? [];
    if (missing === undefined) return header;
    throw this.faultAt('INVALID_CSV', `has no column ${show(missing)}, which convert names`, line, text);
  }

  private keyed(header: Header, fields: string[], record: CsvRecord): object {
    const row = header.rowOf(fields);
    if (row !== undefined) return this.converted(row, record);
    const count = `${fields.length} field${fields.length === 1 ? '' : 's'}`;
    const advice = header.hasFitted ? '' : ' (if the header was misread, set skipRows or delimiter)';
    const problem = `has ${count} where the header has ${header.names.length}${advice}`;
    return this.reject('INVALID_CSV', problem, record.line, record.text);
  }

  private converted(row: object, { text, line }: CsvRecord): object {
    const cells = row as Record<string, unknown>;
    for (const [column, convert] of this.settings.converters) {
      const cell = cells[column];
      try {
        if (typeof cell === 'string') cells[column] = convert(cell);
      } catch (cause) {
        const problem = `has ${show(cell)} in column ${show(column)}, which convert refused (${reasonOf(cause)})`;
        return this.reject('INVALID_CSV', problem, line, text, { cause, column });
      }
    }
    return row;
  }
}
