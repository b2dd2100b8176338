import type { Dialect } from '../dialect';
import { RecordReader } from '../records';
import { hasCommentMark, kindOf, markOf, type Row } from './row';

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
  private isAllMarked = true;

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
    const { reader, followsBlank } = this;
    const { text, line, flaw, cutter } = reader;
    const position = this.position++;
    if (reader.isComment) return;
    // A spreadsheet's empty row is only delimiters, and they may be another reading's.
    this.followsBlank = flaw === undefined && (reader.isBlank || /^(?:,+|;+|\|+)$/.test(text));
    if (this.followsBlank) return;
    this.needsTrim ||= flaw === 'padded quote';
    const isCut = flaw !== 'too long' && flaw !== 'unclosed';
    const cells = isCut ? cutter.fields.map((field) => field.trim()) : [text];
    const width = isCut ? cutter.count : 1;
    const { delimiter } = this.dialect;
    const isSpaced =
      width > 1 &&
      ',;'.includes(delimiter) &&
      text
        .split(delimiter, MOST_CELLS)
        .slice(1)
        .every((part) => part.startsWith(' '));
    this.isAllMarked &&= markOf(text) !== undefined;
    const above = this.rows.at(-1);
    if (this.isAllMarked && above !== undefined) above.isRemark = true;
    const isRemark = hasCommentMark(text);
    this.rows.push({
      text,
      line,
      position,
      followsBlank,
      flaw,
      isRemark,
      isSpaced,
      width,
      cells,
      kinds: cells.map(kindOf),
    });
  }
}
