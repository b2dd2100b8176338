import { find, LineEnds } from '../stages/line-cutter';
import { TextBuffer } from '../text/text-buffer';

/** One row of CSV, not yet cut into fields. */
export interface CsvRecord {
  /** Without its line end. Of a record that is too long or unclosed, only an excerpt. */
  text: string;
  /** The line on which it starts. */
  line: number;
  flaw: 'too long' | 'stray quote' | 'unclosed' | undefined;
}

const enum State {
  Unquoted,
  Quoted,
  /** After a quote inside a quoted field, which either closes it or is the first of two. */
  AfterQuote,
  /** Among spaces that follow a quoted field. */
  Closed,
}

/**
 * Finds where records end, which Papa Parse cannot do alone: it knows one kind of line end at a time,
 * counts no lines, and reads on through later rows after a stray quote.
 */
export class RecordScanner {
  private readonly ends = new LineEnds();
  private readonly held: TextBuffer;
  private state = State.Unquoted;
  private firstLine = 1;
  private hasStrayQuote = false;
  /** The last character of the text before this one. */
  private last = '';

  /** The delimiters as they were when this record began, so that no chunking can show a change sooner. */
  private current: string;

  /** A quote opens a field after any one of `delimiters`. A change to them holds from the next record. */
  constructor(
    public delimiters: string,
    private readonly maxLength: number,
  ) {
    this.held = new TextBuffer(maxLength);
    this.current = delimiters;
  }

  get line(): number {
    return this.ends.line;
  }

  /** The start of the record that has yet to end, if there is one. */
  get unfinished(): CsvRecord | undefined {
    return this.held.length > 0 ? this.flawed('unclosed') : undefined;
  }

  /** Gives each record that the text completes, and one that is too long as soon as it is. */
  *read(text: string): Generator<CsvRecord, void> {
    const { ends, held } = this;
    let index = ends.open(text);
    // Inside quotes, the second half of a CRLF is data.
    let start = this.state === State.Quoted ? 0 : index;
    let quote = -1;
    while (index < text.length) {
      if (this.state >= State.AfterQuote) {
        index += this.followQuote(text.charAt(index));
        continue;
      }
      if (quote < index) quote = find(text, '"', index);
      const end = ends.next(index);
      if (quote < end) {
        if (this.state === State.Quoted) this.state = State.AfterQuote;
        else if (this.opensField(text, start, quote)) this.state = State.Quoted;
        index = quote + 1;
      } else if (end === text.length) {
        break;
      } else if (this.state === State.Quoted) {
        index = ends.pass(end);
      } else {
        const record = this.complete(text.slice(start, end));
        start = index = ends.pass(end);
        this.firstLine = ends.line;
        if (record !== undefined) yield record;
        this.current = this.delimiters;
      }
    }
    this.last = text.slice(-1);
    if (held.add(text.slice(start))) yield this.flawed('too long');
  }

  /** Gives the last record, if no line end followed it. */
  end(): Iterable<CsvRecord> {
    if (this.state === State.Quoted) return [this.flawed('unclosed')];
    return this.held.length > 0 ? this.read('\n') : [];
  }

  private opensField(text: string, start: number, quote: number): boolean {
    if (quote > start) return this.current.includes(text.charAt(quote - 1));
    return this.held.length === 0 || this.current.includes(this.last);
  }

  /** Gives the number of characters that it used: 0 or 1. */
  private followQuote(character: string): number {
    if (character === '"' && this.state === State.AfterQuote) {
      this.state = State.Quoted;
      return 1;
    }
    const endsField = this.current.includes(character) || character === '\n' || character === '\r';
    if (!endsField && (character === ' ' || character === '\t')) {
      this.state = State.Closed;
      return 1;
    }
    this.state = State.Unquoted;
    this.hasStrayQuote ||= !endsField;
    return 0;
  }

  /** Gives nothing for a record that has been given already, as too long. */
  private complete(last: string): CsvRecord | undefined {
    const { held, firstLine: line } = this;
    const flaw = this.hasStrayQuote ? 'stray quote' : undefined;
    this.hasStrayQuote = false;
    if (held.length === 0 && last.length <= this.maxLength) return { text: last, line, flaw };
    const refusal = held.add(last) ? this.flawed('too long') : undefined;
    const { isOverfull } = held;
    const text = held.take();
    return isOverfull ? refusal : { text, line, flaw };
  }

  private flawed(flaw: CsvRecord['flaw']): CsvRecord {
    return { text: this.held.excerpt, line: this.firstLine, flaw };
  }
}
