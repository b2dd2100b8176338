import { show } from '../../support/errors';
import { reasonOf, type Reporter } from '../step';
import { badQuote, COMMENT_OR_ROW, misfit } from './advice';
import { converterOf } from './convert';
import { Header } from './header';
import type { Layout } from './layout/judge';
import type { Settings } from './options';
import { RecordReader } from './records';
import { RegularRows } from './regular-rows';
import type { FromLine } from './row-maker';

/** After so many rows the shortcuts, which take time to make, are worth it. */
const ROWS_BEFORE_SHORTCUTS = 64;

/** A field costs memory however short it is, so `maxLength` bounds their number too. */
const CHARACTERS_PER_FIELD = 64;
const CHARACTERS_PER_COLUMN = 512;
const USUAL_MAX_LENGTH = 2 ** 26;

/** Makes rows, and errors for bad records, of text whose layout is known. */
export class Table implements IterableIterator<object> {
  readonly records: RecordReader;
  private header: Header | undefined = undefined;
  private awaitsHeader: boolean;
  /** How many fields a row has: more than the header, if a delimiter ends each row but the header. */
  private width = 0;
  private rowCount = 0;
  private lastBlankLine = -1;
  private fromLine: FromLine | undefined = undefined;
  private shortcut: RegularRows | undefined = undefined;
  private readonly converters: { column: string; convert: (cell: string) => unknown }[];

  constructor(
    private readonly layout: Layout,
    firstLine: number,
    private readonly settings: Settings,
    private readonly reporter: Reporter,
  ) {
    const { maxLength, hasHeader } = settings;
    const { columns, decimal, dateOrder } = settings.given;
    const style = { decimal, dateOrder, delimiter: layout.dialect.delimiter };
    this.converters = settings.conversions.map(([column, how]) => ({
      column,
      convert: converterOf(how, style),
    }));
    this.awaitsHeader = hasHeader;
    this.records = new RecordReader(layout.dialect, maxLength, firstLine);
    const cost = hasHeader ? CHARACTERS_PER_COLUMN : CHARACTERS_PER_FIELD;
    this.records.limit = Math.floor(Math.max(maxLength, USUAL_MAX_LENGTH) / cost);
    if (columns !== undefined && !hasHeader) this.setHeader(columns);
  }

  /** Gives the items of the records that the text completes. */
  read(text: string): Iterable<object> {
    this.records.open(text);
    return this;
  }

  /** Gives the item of a last record that no line end followed. */
  end(): object[] {
    const item = this.records.close() ? this.itemOfRecord() : undefined;
    return item === undefined ? [] : [item];
  }

  [Symbol.iterator](): this {
    return this;
  }

  /** Tries the quickest way to cut a record first. It is no generator, as that would be slower. */
  next(): IteratorResult<object> {
    const { records, header, shortcut, fromLine } = this;
    const row = fromLine === undefined ? undefined : records.nextUnquoted(fromLine);
    if (row !== undefined)
      return { done: false, value: this.converters.length > 0 ? this.converted(row, records.text) : row };
    const match = shortcut === undefined ? null : records.nextRegular(shortcut);
    if (match !== null) {
      const cells = header === undefined ? match.slice(1) : header.rowOf(match, 1);
      return { done: false, value: this.converted(cells, match[0]) };
    }
    while (records.next()) {
      const value = this.itemOfRecord();
      if (value !== undefined) return { done: false, value };
    }
    return { done: true, value: undefined };
  }

  /** Gives nothing for a record that is skipped, or is the header. */
  private itemOfRecord(): object | undefined {
    const { records, header } = this;
    if (records.line < (this.layout.firstLine ?? 0) && records.flaw !== 'unclosed') return undefined;
    if (records.isComment) return this.mayBeRow() ? this.refuse('INVALID_CSV', COMMENT_OR_ROW) : undefined;
    if (records.flaw !== undefined) return this.refuseFlawed();
    if (records.isBlank) {
      this.lastBlankLine = records.line;
      return undefined;
    }
    const { fields, count } = records.cutter;
    if (header === undefined && count > records.limit) {
      const problem = `has ${count} fields, and maxLength allows ${records.limit}`;
      return this.refuse('TOO_LONG', problem);
    }
    if (this.awaitsHeader) {
      this.readHeader(fields);
      return undefined;
    }
    // Where every field is quoted, some programs write an empty row as `""`.
    if (header !== undefined && !this.fits(header))
      return records.text === '""' ? undefined : this.refuseMisfit(header);
    if (this.rowCount++ === 0 && this.repeatsColumns(fields))
      return this.refuse(
        'INVALID_CSV',
        'has the names in columns; set header to true, or to false if it is data',
      );
    if (this.rowCount === ROWS_BEFORE_SHORTCUTS) this.speedUp(count);
    this.shortcut?.learn(fields);
    return this.converted(header === undefined ? fields : header.rowOf(fields, 0), records.text);
  }

  /** True if a comment, which no option declared, is cut into as many fields as a row. */
  private mayBeRow(): boolean {
    if (this.settings.given.comment !== undefined || this.width < 2) return false;
    const [, ...others] = this.records.text.split(this.layout.dialect.delimiter, this.width + 1);
    return others.length === this.width - 1 && !others.every((field) => field.startsWith(' '));
  }

  private speedUp(fieldCount: number): void {
    const { header } = this;
    header?.speedUp();
    // The shortcut cannot check that padding is empty.
    if (header !== undefined && Math.max(fieldCount, this.width) > header.names.length) return;
    this.shortcut = RegularRows.for(this.layout.dialect, fieldCount);
    if (this.shortcut !== undefined) this.fromLine = header?.fromLine;
  }

  private readHeader(cells: string[]): void {
    const { line, text } = this.records;
    const { columns } = this.settings.given;
    if (text.includes('\0'))
      throw this.reporter.faultAt('INVALID_ENCODING', 'holds NUL, as UTF-16 would; set encoding', line, text);
    const written = cells.map((cell) => cell.trim());
    const { names } = this.setHeader(columns ?? (this.layout.lacksFirstName ? ['', ...written] : written));
    this.awaitsHeader = false;
    const missing = this.converters.find(({ column }) => !names.includes(column));
    if (missing === undefined) return;
    const twin = names.find((name) => name.toLowerCase() === missing.column.toLowerCase());
    const problem = `has no column ${show(missing.column)}, which convert names`;
    throw this.reporter.faultAt(
      'INVALID_CSV',
      twin ? `${problem}, but has ${show(twin)}` : problem,
      line,
      text,
    );
  }

  private setHeader(names: readonly string[]): Header {
    this.header = new Header(names);
    this.records.limit = names.length;
    this.width = Math.max(names.length, this.layout.usualWidth ?? 0);
    return this.header;
  }

  private repeatsColumns(fields: readonly string[]): boolean {
    const { columns, header } = this.settings.given;
    return header === undefined && columns?.every((name, index) => name === fields[index]) === true;
  }

  /** A delimiter too many or too few shifts values, so empty fields at the end count, as others do. */
  private fits({ names, width }: Header): boolean {
    const { count, fields, hasSurplus } = this.records.cutter;
    if (hasSurplus) return false;
    if (this.settings.given.ragged === true || count === this.width) return true;
    const lacksPadding = this.width > names.length && fields.at(-1) === '';
    return count >= width && count <= names.length && !lacksPadding;
  }

  /** `text` is the record's, with its line end or without. */
  private converted(row: object, text: string): object {
    const { converters } = this;
    const cells = row as Record<string, unknown>;
    for (const { column, convert } of converters) {
      const cell = cells[column];
      try {
        if (typeof cell === 'string') cells[column] = convert(cell);
      } catch (cause) {
        const problem = `has ${show(cell)} in column ${show(column)}, which convert refused (${reasonOf(cause)})`;
        const record = text.replace(/\r?\n$/, '');
        return this.reporter.reject('INVALID_CSV', problem, this.records.line, record, { cause, column });
      }
    }
    return row;
  }

  private refuseMisfit({ names }: Header): object {
    const { records, rowCount } = this;
    const { count } = records.cutter;
    const startsTable = count > names.length + 1 || records.line === this.lastBlankLine + 1;
    const problem = misfit(records, {
      columnCount: names.length,
      rowWidth: this.width,
      isHeaderInDoubt:
        rowCount === 0 || (rowCount < ROWS_BEFORE_SHORTCUTS && count > names.length && startsTable),
      mayHaveRowNames:
        rowCount === 0 && count === names.length + 1 && this.settings.given.columns === undefined,
      lacksNeededColumn: this.converters.some(({ column }) => names.includes(column, count)),
    });
    return this.refuse('INVALID_CSV', problem);
  }

  private refuseFlawed(): object {
    const { records, settings } = this;
    if (records.flaw === 'unclosed')
      throw this.reporter.faultAt('CUT_SHORT', badQuote(records), records.line, records.text);
    return records.flaw === 'too long'
      ? this.refuse('TOO_LONG', `starts a record that is longer than maxLength (${settings.maxLength})`)
      : this.refuse('INVALID_CSV', badQuote(records));
  }

  /** Throws if the record is the header, without which nothing can be read. */
  private refuse(code: string, problem: string): object {
    const { line, text } = this.records;
    if (this.awaitsHeader) throw this.reporter.faultAt(code, problem, line, text);
    return this.reporter.reject(code, problem, line, text);
  }
}
