import { toJson } from '../json/stringify';
import { isBlank, literal, USUAL_DELIMITERS } from './dialect';
import { FormulaGuard } from './formulas';

/** In the first row or a single column, a reader could take these for the delimiter, a mark or a note. */
const UNCLEAR = /[,;\t|]|^\ufeff/;

/** Writes cells as a line of RFC 4180 CSV. */
export class LineWriter {
  private readonly needsQuotes: RegExp;
  /** Matches all text that cannot be written as it stands, so that most cells need one test. */
  private readonly needsCare: RegExp;
  private readonly guard: FormulaGuard | undefined;

  constructor(
    private readonly delimiter: string,
    escapeFormulas: boolean,
    private readonly decimal: '.' | ',',
  ) {
    this.needsQuotes = new RegExp(`["\\r\\n${literal(delimiter)}]`);
    this.guard = escapeFormulas ? new FormulaGuard(delimiter) : undefined;
    this.needsCare = this.guard
      ? new RegExp(`${this.guard.suspects}|${this.needsQuotes.source}`)
      : this.needsQuotes;
  }

  lineOf(cells: readonly unknown[], isFirst: boolean): string {
    if (cells.length === 0) throw new TypeError('it has no fields');
    const mustBeClear = isFirst || cells.length === 1;
    let line = this.fieldOf(cells[0], mustBeClear);
    // Quotes tell a row of empty values from an empty row, which readers skip.
    const first = line;
    for (let index = 1; index < cells.length; index++)
      line += this.delimiter + this.fieldOf(cells[index], mustBeClear);
    const isEmptyRow = isBlank(first, USUAL_DELIMITERS) && isBlank(line, USUAL_DELIMITERS + this.delimiter);
    return `${isEmptyRow ? `"${first}"${line.slice(first.length)}` : line}\r\n`;
  }

  /**
   * A shortcut for a plain object whose keys are the columns, in order. `for…in` reads those several times
   * as fast as looking each up would. Gives nothing for any other value.
   */
  lineOfUsualRow(row: unknown, columns: readonly string[]): string | undefined {
    if (typeof row !== 'object' || row === null || Object.getPrototypeOf(row) !== Object.prototype)
      return undefined;
    let line = '';
    let count = 0;
    for (const key in row) {
      const cell = (row as Record<string, unknown>)[key];
      if (key !== columns[count] || typeof cell === 'function') return undefined;
      const field = this.fieldOf(cell, false);
      if (count++ > 0) line += this.delimiter + field;
      else if (isBlank(field, USUAL_DELIMITERS)) return undefined;
      else line = field;
    }
    return count === columns.length && count > 1 ? `${line}\r\n` : undefined;
  }

  private fieldOf(cell: unknown, mustBeClear: boolean): string {
    if (typeof cell === 'string' && !mustBeClear && !this.needsCare.test(cell)) return cell;
    const text = this.textOf(cell);
    if (!this.needsQuotes.test(text) && !(mustBeClear && UNCLEAR.test(text))) return text;
    return `"${text.includes('"') ? doubleQuotes(text) : text}"`;
  }

  private textOf(cell: unknown): string {
    if (typeof cell === 'string') return this.guard?.text(cell) ?? cell;
    if (typeof cell === 'number') return this.decimal === '.' ? String(cell) : String(cell).replace('.', ',');
    if (typeof cell === 'bigint' || typeof cell === 'boolean') return String(cell);
    if (cell === null || cell === undefined) return '';
    const json = toJson(cell, true);
    // A date, a URL and the like stand for text.
    return json.startsWith('"') ? this.textOf(JSON.parse(json)) : (this.guard?.json(json) ?? json);
  }
}

function doubleQuotes(text: string): string {
  return text.replaceAll('"', '""');
}
