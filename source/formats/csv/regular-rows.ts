import { type Dialect, literal } from './dialect';

/** Wider records are left to `FieldCutter`, as their pattern would take long to compile. */
const MOST_FIELDS = 250;

/** The pattern is made again for each column that turns out to hold quotes, but only so often. */
const MOST_COLUMNS_WITH_QUOTES = 8;

/**
 * A shortcut for the usual record: one line, of the expected width, with nothing wrong. A regular
 * expression cuts that in a single call. Whatever it does not match is left to `FieldCutter`.
 */
export class RegularRows {
  private readonly quoteCode: number;
  private readonly unquoted: RegExp;
  private quoted: RegExp | undefined = undefined;
  /** Only these may have doubled quotes, so that no other field has to be searched for them. */
  private readonly columnsWithQuotes: number[] = [];

  private constructor(
    private readonly dialect: Dialect,
    private readonly width: number,
  ) {
    this.quoteCode = dialect.quote.charCodeAt(0);
    this.unquoted = this.patternOf(() => `(${this.anyBut(dialect.delimiter)})`);
    if (dialect.quote !== '') this.quoted = this.quotedPattern();
  }

  static for(dialect: Dialect, width: number): RegularRows | undefined {
    return dialect.trim === true || width > MOST_FIELDS ? undefined : new RegularRows(dialect, width);
  }

  /** Gives the record at `index`, with its line end, followed by its fields. */
  match(text: string, index: number): RegExpExecArray | null {
    const { unquoted, quoted } = this;
    if (text.charCodeAt(index) !== this.quoteCode) {
      unquoted.lastIndex = index;
      const match = unquoted.exec(text);
      if (match !== null) return match;
    }
    if (quoted === undefined) return null;
    quoted.lastIndex = index;
    const match = quoted.exec(text);
    if (match === null) return null;
    for (const column of this.columnsWithQuotes)
      match[column + 1] = this.undoubled(match[column + 1] as string);
    return match;
  }

  /** Takes the fields of a record that it did not match, to match more of those to come. */
  learn(fields: readonly string[]): void {
    const { columnsWithQuotes: known, dialect, width } = this;
    if (this.quoted === undefined || known.length === MOST_COLUMNS_WITH_QUOTES || fields.length !== width)
      return;
    const column = fields.findIndex(
      (field, index) => field.includes(dialect.quote) && !known.includes(index),
    );
    if (column === -1) return;
    known.push(column);
    this.quoted = this.quotedPattern();
  }

  private quotedPattern(): RegExp {
    const quote = literal(this.dialect.quote);
    const bare = this.anyBut(this.dialect.delimiter);
    const run = this.anyBut(this.dialect.escape);
    return this.patternOf((column) => {
      const inside = this.columnsWithQuotes.includes(column) ? `${run}(?:${quote}${quote}${run})*` : run;
      // One group serves both kinds of field, so each kind looks behind to see whether a quote was taken.
      return `${quote}?((?<=${quote})${inside}(?=${quote})|(?<!${quote})${bare}(?!${quote}))${quote}?`;
    });
  }

  /** The pattern of text that has no quote, no line end and none of `characters`. */
  private anyBut(characters: string): string {
    return `[^${literal(characters + this.dialect.quote)}\\r\\n]*`;
  }

  private patternOf(fieldOf: (column: number) => string): RegExp {
    const [delimiter, comment] = [literal(this.dialect.delimiter), literal(this.dialect.comment)];
    const notSkipped = `(?![ \\t${delimiter}]*[\\r\\n])${comment && `(?!${comment})`}`;
    const fields = Array.from({ length: this.width }, (_field, column) => fieldOf(column));
    return new RegExp(`${notSkipped}${fields.join(delimiter)}\\r?\\n`, 'y');
  }

  private undoubled(field: string): string {
    const { quote } = this.dialect;
    let value = '';
    let start = 0;
    for (let next; (next = field.indexOf(quote, start)) !== -1; start = next + 2)
      value += field.slice(start, next + 1);
    return start === 0 ? field : value + field.slice(start);
  }
}
