import type { Dialect } from '../dialect';
import { RecordReader } from '../records';
import { describe, type Row } from './row';

/** No more of a row's cells are looked at. */
const MOST_CELLS = 256;

/** The start of a file as one dialect would have it. */
export class Reading {
  readonly rows: Row[] = [];
  /** True if a quoted field had spaces before it, so that this dialect needs `trim`. */
  needsTrim = false;
  private readonly reader: RecordReader;
  private position = 0;
  private followsBlank = false;

  constructor(
    readonly dialect: Dialect,
    maxLength: number,
    firstLine: number,
  ) {
    this.reader = new RecordReader(dialect, maxLength, firstLine);
    this.reader.limit = MOST_CELLS;
  }

  add(text: string): void {
    this.reader.open(text);
    while (this.reader.next()) this.keep();
  }

  end(): void {
    if (this.reader.close()) this.keep();
  }

  private keep(): void {
    const { reader, followsBlank, rows } = this;
    const { text, line, flaw, cutter } = reader;
    const position = this.position++;
    if (reader.isComment) return;
    // A spreadsheet's empty row is only delimiters, and they may be another reading's.
    this.followsBlank = flaw === undefined && (reader.isBlank || /^(?:,+|;+|\|+)$/.test(text));
    if (this.followsBlank) return;
    this.needsTrim ||= flaw === 'padded quote';
    const isCut = flaw !== 'too long' && flaw !== 'unclosed';
    const [cells, width] = isCut ? [cutter.fields.map((field) => field.trim()), cutter.count] : [[text], 1];
    rows.push(describe({ text, line, position, followsBlank, flaw, width, cells }, this.dialect.delimiter));
    const above = rows.at(-2);
    if (above !== undefined && rows.every(({ mark }) => mark !== undefined)) above.isRemark = true;
  }
}
