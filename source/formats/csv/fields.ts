import { CR, find, LF, LineEnds } from '../../text/line-ends';
import { TextBuffer } from '../../text/text-buffer';
import { type Dialect, isBlank } from './dialect';

const TAB = 9;
const SPACE = 32;

/** Longer values are unescaped into a `TextBuffer`, as `+=` keeps some 32 bytes for each part. */
const SHORT_VALUE = 4096;

/** Where in a record the text ran out. */
const enum Place {
  FieldStart,
  Unquoted,
  Quoted,
  /** Inside quotes, right after the escape character. */
  Escaped,
  /** After a quote that either closes its field or is the first of two. */
  AfterQuote,
  Comment,
}

export type Flaw = 'stray quote' | 'padded quote' | 'too long' | 'unclosed';

/**
 * The grammar of CSV: cuts the records of one slice of text into fields, in a single pass.
 * `cut` and `resume` give the index of the record's line end, or the text's length if it has none.
 */
export class FieldCutter {
  readonly ends = new LineEnds();
  /** The first `limit` fields of the last record. */
  fields: string[] = [];
  /** How many fields the last record had, whether they were kept or not. */
  count = 0;
  /** True if a field beyond `limit` was not empty. */
  hasSurplus = false;
  flaw: Flaw | undefined = undefined;
  text = '';
  private place = Place.FieldStart;
  private nextDelimiter = -1;
  private nextQuote = -1;
  private nextEscape = -1;
  /** True if the last quoted field held a doubled quote or an escape. */
  private isEscaped = false;
  private readonly delimiterCode: number;
  private readonly quoteCode: number;
  private readonly commentCode: number;

  constructor(private readonly dialect: Dialect) {
    this.delimiterCode = dialect.delimiter.charCodeAt(0);
    this.quoteCode = dialect.quote === '' ? -1 : dialect.quote.charCodeAt(0);
    this.commentCode = dialect.comment === '' ? -1 : dialect.comment.charCodeAt(0);
  }

  /** True if the text ran out inside a quoted field. */
  get isInQuotes(): boolean {
    return this.place === Place.Quoted || this.place === Place.Escaped;
  }

  /** Gives the index at which to start. */
  open(text: string): number {
    this.text = text;
    this.nextDelimiter = this.nextQuote = this.nextEscape = -1;
    return this.ends.open(text);
  }

  /** Cuts from the start of a field to the end of its record. */
  cut(from: number, limit: number): number {
    const { text, ends, quoteCode, delimiterCode } = this;
    const { length } = text;
    const trim = this.dialect.trim === true;
    const fields = new Array<string>(Math.min(this.count, limit));
    let lineEnd = ends.next(from);
    let count = 0;
    let end;
    this.flaw = undefined;
    this.hasSurplus = false;
    for (let start = from; ; start = end + 1) {
      if (trim) start = this.skipSpaces(start);
      if (start === length) return this.pause(Place.FieldStart);
      const code = text.charCodeAt(start);
      let value;
      if (code === quoteCode) {
        const close = this.closingQuote(start + 1);
        if (close > lineEnd) lineEnd = ends.passUntil(lineEnd, close);
        if (close === length) return length;
        value = this.isEscaped ? this.unescape(start + 1, close) : text.slice(start + 1, close);
        end = close + 1;
        if (end !== lineEnd && text.charCodeAt(end) !== delimiterCode) {
          end = this.fieldEnd(end, lineEnd);
          if (!isBlank(text.slice(close + 1, end), '')) this.flaw = 'stray quote';
        }
      } else {
        end = code === delimiterCode ? start : this.fieldEnd(start, lineEnd);
        value = text.slice(start, end);
        if (trim) {
          // Where spaces are the delimiter, those at the end of a line start no field.
          if (start === lineEnd && delimiterCode === SPACE) break;
          value = value.trim();
        } else if (code <= SPACE && this.isPaddedQuote(value)) this.flaw ??= 'padded quote';
      }
      if (count < limit) fields[count] = value;
      else if (value !== '') this.hasSurplus = true;
      count++;
      if (end === lineEnd) break;
    }
    if (count < fields.length) fields.length = count;
    this.fields = fields;
    this.count = count;
    this.place = Place.Unquoted;
    return lineEnd;
  }

  /** The end of the line at `from` if that is whole, has no quote, and starts as no blank row or comment does. */
  unquotedLineEnd(from: number): number | undefined {
    const { text, dialect } = this;
    const code = text.charCodeAt(from);
    if (code <= SPACE || code === this.delimiterCode || code === this.quoteCode || code === this.commentCode)
      return undefined;
    if (this.nextQuote < from)
      this.nextQuote = this.quoteCode === -1 ? text.length : find(text, dialect.quote, from);
    const end = this.ends.next(from);
    return end < this.nextQuote ? end : undefined;
  }

  skipComment(from: number): number {
    this.place = Place.Comment;
    return this.ends.next(from);
  }

  /** Finds the end of a record that began in earlier text. It keeps no fields. */
  resume(from: number): number {
    const { text, ends, place } = this;
    if (from === text.length) {
      // The text is the second half of a CRLF.
      return from;
    }
    if (place === Place.Comment) return this.skipComment(from);
    if (place === Place.FieldStart) return this.cut(from, 0);
    const code = text.charCodeAt(from);
    let lineEnd = ends.next(from);
    let index = from;
    if (place === Place.AfterQuote ? code === this.quoteCode : place !== Place.Unquoted) {
      const isSecondOfPair = place !== Place.Quoted && code !== LF && code !== CR;
      const close = this.closingQuote(isSecondOfPair ? from + 1 : from);
      lineEnd = ends.passUntil(lineEnd, close);
      if (close === text.length) return close;
      index = close + 1;
    }
    const end = this.fieldEnd(index, lineEnd);
    this.place = Place.Unquoted;
    return end === lineEnd ? end : this.cut(end + 1, 0);
  }

  private pause(place: Place): number {
    this.place = place;
    return this.text.length;
  }

  private fieldEnd(from: number, lineEnd: number): number {
    if (this.nextDelimiter < from) this.nextDelimiter = find(this.text, this.dialect.delimiter, from);
    return Math.min(this.nextDelimiter, lineEnd);
  }

  private skipSpaces(from: number): number {
    const { text } = this;
    let index = from;
    for (; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code !== SPACE && (code !== TAB || code === this.delimiterCode)) break;
    }
    return index;
  }

  /** Gives the text's length unless a closing quote is found with a character after it. */
  private closingQuote(from: number): number {
    const { text, quoteCode } = this;
    const { quote, escape } = this.dialect;
    this.isEscaped = false;
    for (let index = from; ; this.isEscaped = true) {
      const next = find(text, quote, index);
      if (escape !== '' && this.nextEscape < index) this.nextEscape = find(text, escape, index);
      if (escape !== '' && this.nextEscape < next) {
        index = this.nextEscape + 2;
        if (index > text.length) return this.pause(Place.Escaped);
      } else if (next + 1 >= text.length) {
        return this.pause(next === text.length ? Place.Quoted : Place.AfterQuote);
      } else if (text.charCodeAt(next + 1) === quoteCode) {
        index = next + 2;
      } else {
        return next;
      }
    }
  }

  /** Drops the first of each doubled quote, and each escape that is before a quote or an escape. */
  private unescape(from: number, to: number): string {
    const { text, quoteCode } = this;
    const { escape } = this.dialect;
    const escapeCode = escape === '' ? quoteCode : escape.charCodeAt(0);
    const long = to - from > SHORT_VALUE ? new TextBuffer() : undefined;
    let value = '';
    let start = from;
    for (let index = from; index < to; index++) {
      const code = text.charCodeAt(index);
      if (code !== quoteCode && code !== escapeCode) continue;
      const next = text.charCodeAt(index + 1);
      if (next !== quoteCode && next !== escapeCode) continue;
      if (long === undefined) value += text.slice(start, index);
      else long.add(text.slice(start, index));
      start = ++index;
    }
    return (long?.take() ?? value) + text.slice(start, to);
  }

  /** True if the value would be a quoted field, or the start of one, but for the spaces before it. */
  private isPaddedQuote(value: string): boolean {
    const { quote, trim } = this.dialect;
    if (trim !== undefined || quote === '') return false;
    const bare = value.trim();
    if (!bare.startsWith(quote)) return false;
    const inside = bare.slice(1, SHORT_VALUE).replaceAll(quote + quote, '');
    const close = inside.indexOf(quote);
    return close === -1 || close === inside.length - 1;
  }
}
