import { TextBuffer } from '../../text/text-buffer';
import { type Dialect, USUAL_DELIMITERS } from './dialect';
import { FieldCutter } from './fields';

/** The line with which Excel names the delimiter. A spreadsheet may have quoted and padded it. */
const SEP_LINE = /^"?sep=([^"\r\n\ufeff])"?[,;| \t]{0,16384}(?:[\r\n]|$)/i;
const LONGEST_SEP_LINE = 2 ** 15;

const ANY_DELIMITER = new RegExp(`[${USUAL_DELIMITERS}]`, 'g');

/** Passes over what is known to stand above the table: a `sep=` line, and the rows of `skipRows`. */
export class Preamble {
  /** The line on which the row that is being skipped starts or, after the last, the rest of the text. */
  line = 1;
  /** The start of the text, held until it shows whether it is a `sep=` line. */
  private start: string | undefined = '';
  private cutter: FieldCutter | undefined = undefined;
  /** Of the row that is being skipped, only an excerpt is kept. */
  private readonly row = new TextBuffer(64);
  private endsWithCr = false;

  constructor(
    private readonly dialect: Dialect,
    /** The option's or, failing that, the `sep=` line's. */
    public delimiter: string | undefined,
    private rowsToSkip: number,
  ) {}

  /** How the skipped row begins in whose quotes the text has stopped, if it has. */
  get unclosed(): string | undefined {
    return this.row.length > 0 && this.cutter?.isInQuotes === true ? this.row.excerpt : undefined;
  }

  /** Gives what is left of the text. Once that is not empty, the preamble is over. */
  read(text: string, isLast = false): string {
    const rest = this.skipSepLine(text, isLast);
    if (rest === '') return '';
    if (this.rowsToSkip > 0) return this.skipRows(rest);
    const isWithinLineEnd = this.endsWithCr && rest.startsWith('\n');
    this.endsWithCr = false;
    return isWithinLineEnd ? rest.slice(1) : rest;
  }

  private skipSepLine(more: string, isLast: boolean): string {
    if (this.start === undefined) return more;
    const text = this.start + more;
    const mayBeOne = 'sep='.startsWith(text.slice(0, 5).replace(/^"/, '').slice(0, 4).toLowerCase());
    const isWaiting = mayBeOne && !isLast && !/[\r\n]/.test(more) && text.length < LONGEST_SEP_LINE;
    this.start = isWaiting ? text : undefined;
    if (isWaiting) return '';
    const [line, delimiter] = SEP_LINE.exec(text) ?? [];
    if (line === undefined) return text;
    this.delimiter ??= delimiter;
    this.line++;
    this.endsWithCr = line.endsWith('\r');
    return text.slice(line.length);
  }

  private skipRows(given: string): string {
    const { delimiter, row } = this;
    const text = this.cutter === undefined && this.endsWithCr ? given.replace(/^\n/, '') : given;
    const cutter = (this.cutter ??= this.makeCutter());
    // While the delimiter is not known, a quote opens a field after any of them.
    let index = cutter.open(delimiter === undefined ? text.replace(ANY_DELIMITER, ',') : text);
    while (this.rowsToSkip > 0 && index < text.length) {
      const end = row.length > 0 ? cutter.resume(index) : cutter.cut(index, 0);
      if (end === text.length) {
        row.add(text.slice(row.length > 0 ? 0 : index));
        return '';
      }
      row.take();
      index = cutter.ends.pass(end);
      this.line = cutter.ends.line;
      this.rowsToSkip--;
    }
    if (row.length > 0) row.add(text);
    this.endsWithCr = index === text.length && text.endsWith('\r');
    return text.slice(index);
  }

  private makeCutter(): FieldCutter {
    const cutter = new FieldCutter({ ...this.dialect, delimiter: this.delimiter ?? ',' });
    cutter.ends.line = this.line;
    return cutter;
  }
}
