import { TextBuffer } from '../../text/text-buffer';
import { type Dialect, isBlank } from './dialect';
import { FieldCutter, type Flaw } from './fields';
import type { RegularRows } from './regular-rows';
import type { FromLine } from './row-maker';

/**
 * Reads CSV records from text that comes in slices. After `open`, each `next` that gives true has
 * moved to another record. One that spans slices is held as text, and cut once it is whole.
 */
export class RecordReader {
  /** The most fields to keep of a record. The others are only counted. */
  limit = Infinity;
  /** The line on which the record starts. */
  line = 1;
  flaw: Flaw | undefined = undefined;
  isComment = false;
  /** Has the record's fields, unless it is a comment, too long or unclosed. */
  cutter: FieldCutter;
  /** Where in the slice the next record starts. */
  private index = 0;
  private readonly slice: FieldCutter;
  private readonly joined: FieldCutter;
  private readonly held: TextBuffer;
  /** The end of the last slice, if it could be the start of a comment mark. */
  private carried = '';
  /** True once the rest of the slice has gone into `held`. */
  private isSpent = false;
  private source = '';
  private start = 0;
  private end = 0;

  constructor(
    readonly dialect: Dialect,
    private readonly maxLength: number,
    firstLine = 1,
  ) {
    this.cutter = this.slice = new FieldCutter(dialect);
    this.joined = new FieldCutter(dialect);
    this.held = new TextBuffer(maxLength);
    this.slice.ends.line = firstLine;
  }

  /** The record without its line end. Of one that is too long or unclosed, only an excerpt. */
  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** True if the record has nothing but spaces and delimiters. */
  get isBlank(): boolean {
    const { delimiter } = this.dialect;
    const code = this.source.charCodeAt(this.start);
    return (code <= 32 || code === delimiter.charCodeAt(0)) && isBlank(this.text, delimiter);
  }

  /** The line that the text has reached. */
  get lastLine(): number {
    return this.slice.ends.line;
  }

  /** How the record that has yet to end begins, or '' if there is none. */
  get unfinished(): string {
    return this.carried + this.held.excerpt;
  }

  open(text: string): void {
    const { carried } = this;
    this.carried = '';
    this.isSpent = false;
    this.index = this.slice.open(carried + text);
  }

  /** Moves to the next record if it is a line with no quotes that `fromLine` takes, and gives its row. */
  nextUnquoted(fromLine: FromLine): object | undefined {
    const { index, slice } = this;
    if (this.held.length > 0 || index === slice.text.length) return undefined;
    const end = slice.unquotedLineEnd(index);
    if (end === undefined || end - index > this.maxLength) return undefined;
    const row = fromLine(slice.text, index, end, this.dialect.delimiter);
    if (row === undefined) return undefined;
    this.line = slice.ends.line;
    this.index = slice.ends.pass(end);
    this.moveTo(slice.text, index, end, undefined);
    return row;
  }

  /** Moves to the next record if the shortcut takes it, and gives the match. Only `line` describes it. */
  nextRegular(shortcut: RegularRows): RegExpExecArray | null {
    const { index, slice } = this;
    if (this.held.length > 0 || index === slice.text.length) return null;
    const match = shortcut.match(slice.text, index);
    if (match === null || match[0].length > this.maxLength) return null;
    this.index += match[0].length;
    this.line = slice.ends.line++;
    return match;
  }

  /** A record that is too long is given as soon as it is, and the rest of it is skipped. */
  next(): boolean {
    const { slice, index } = this;
    const { text, ends } = slice;
    if (this.held.length > 0) return !this.isSpent && this.hold(0, slice.resume(index));
    if (index === text.length) return false;
    this.line = ends.line;
    const { comment } = this.dialect;
    if (text.length - index < comment.length && comment.startsWith(text.slice(index))) {
      this.carried = text.slice(index);
      this.index = text.length;
      return false;
    }
    this.isComment = comment !== '' && text.startsWith(comment, index);
    const end = this.isComment ? slice.skipComment(index) : slice.cut(index, this.limit);
    if (end === text.length || end - index > this.maxLength) return this.hold(index, end);
    this.index = ends.pass(end);
    this.cutter = slice;
    return this.moveTo(text, index, end, slice.flaw);
  }

  /** Call at the end of the text. Moves to the last record, if no line end followed it. */
  close(): boolean {
    const { unfinished } = this;
    if (unfinished === '') return false;
    if (this.held.length > 0 && this.slice.isInQuotes)
      return this.moveTo(unfinished, 0, unfinished.length, 'unclosed');
    this.open('\n');
    return this.next();
  }

  /** Takes a part of a record, which is its last part unless it reaches the end of the slice. */
  private hold(start: number, end: number): boolean {
    const { slice, held, joined } = this;
    const isLast = end < slice.text.length;
    const isNewlyLong = held.add(slice.text.slice(start, end));
    const { excerpt, isOverfull } = held;
    this.index = isLast ? slice.ends.pass(end) : end;
    this.isSpent = !isLast;
    const text = isLast ? held.take() : '';
    if (isNewlyLong) return this.moveTo(excerpt, 0, excerpt.length, 'too long');
    if (!isLast) return false;
    if (isOverfull) return this.next();
    if (this.isComment) return this.moveTo(text, 0, text.length, undefined);
    joined.cut(joined.open(`${text}\n`), this.limit);
    this.cutter = joined;
    return this.moveTo(joined.text, 0, text.length, joined.flaw);
  }

  private moveTo(source: string, start: number, end: number, flaw: Flaw | undefined): true {
    this.source = source;
    this.start = start;
    this.end = end;
    this.flaw = flaw;
    return true;
  }
}
