import { isBlank, USUAL_DELIMITERS } from './csv-fields';
import type { CsvRecord } from './csv-records';

/** How many rows are looked at when the first two leave a doubt. */
const SAMPLE_ROWS = 10;

/** No more of a row's cells are counted. */
const MOST_CELLS = 2 ** 16;

/** What the options, or a `sep=` line, have settled. */
export interface Given {
  delimiter: string | undefined;
  hasHeader: boolean;
  mayHaveTitle: boolean;
}

/** How to read a file, or why that is not clear, in words that complete "line 1 …". */
export type Layout = { delimiter: string; firstLine: number } | { doubt: string };

/** A row of the sample, as one delimiter would cut it. */
interface Row {
  /** Good for counting and for seeing which are filled, but not the true values. */
  cells: string[];
  line: number;
  followsBlank: boolean;
}

/** The sample as one delimiter would have it. */
interface Reading {
  delimiter: string;
  hasTitle: boolean;
  /** The rows from the header on. */
  table: Row[];
  width: number;
  /** How many rows have another width. */
  misfits: number;
}

/** The first records of a file, kept until they show its layout. */
export class Sample {
  readonly records: CsvRecord[] = [];
  private readonly rows = new Map<string, Row[]>();
  private followsBlank = false;
  private count = 0;

  constructor(private readonly given: Given) {
    for (const delimiter of given.delimiter ?? USUAL_DELIMITERS) this.rows.set(delimiter, []);
  }

  /** Gives the layout once there is no need to see more. */
  add(record: CsvRecord): Layout | undefined {
    const { text, line, flaw } = record;
    const { followsBlank, given } = this;
    const delimiters = given.delimiter ?? USUAL_DELIMITERS;
    this.followsBlank = flaw === undefined && isBlank(text, delimiters);
    if (this.followsBlank) {
      // A row such as `|` is a value if the delimiter turns out to be another.
      if (!isBlank(text, '') && this.count > 0) this.records.push(record);
      return this.records.length < SAMPLE_ROWS ** 2 ? undefined : this.settle();
    }
    this.records.push(record);
    const masked = text.replace(/\B"[^"]*"/g, (quoted) => (quoted === '""' ? '' : maskOf(quoted)));
    for (const [delimiter, rows] of this.rows)
      rows.push({ cells: masked.split(delimiter, MOST_CELLS), line, followsBlank });
    return ++this.count === SAMPLE_ROWS || flaw === 'too long' || this.isPlain() ? this.settle() : undefined;
  }

  /** The best reading of what has been seen. */
  settle(): Layout {
    const all = Array.from(this.rows, ([delimiter, rows]) => this.read(delimiter, rows));
    const tables = all.filter(({ width }) => width > 1);
    const fewest = Math.min(...tables.map(({ misfits }) => misfits));
    const best = tables.filter(({ misfits }) => misfits === fewest);
    const [first, second] = best.length > 1 ? best.filter((reading) => !isPunctuation(reading)) : best;
    if (first === undefined) return this.singleColumn(all);
    if (second !== undefined && (first.table.length > 1 || !this.given.hasHeader))
      return { doubt: `could be cut at ${nameOf(first)} or at ${nameOf(second)}; set delimiter` };
    if (this.given.mayHaveTitle && !first.hasTitle && mayBePaddedTitle(first.table))
      return { doubt: 'could be a title or the header; set skipRows to 1 or to 0' };
    return layoutOf(first);
  }

  private read(delimiter: string, rows: Row[]): Reading {
    const start = this.given.mayHaveTitle ? headerIndex(rows) : 0;
    const table = rows.slice(start);
    const width = this.given.hasHeader ? (table[0]?.cells.length ?? 0) : usualWidth(table);
    const misfits = table.filter(({ cells }) => cells.length !== width).length;
    return { delimiter, hasTitle: start > 0, table, width, misfits };
  }

  /** Most files are settled by their first two rows, so that no row of a live stream waits for another. */
  private isPlain(): boolean {
    const { delimiter, mayHaveTitle } = this.given;
    if (delimiter !== undefined && !mayHaveTitle) return true;
    const [rows = [], other] = [...this.rows.values()].filter(([row]) => (row as Row).cells.length > 1);
    const [first, second] = rows;
    if (first === undefined || other !== undefined || (mayHaveTitle && isLone(first))) return false;
    const isAlike = second?.followsBlank === false && second.cells.length === first.cells.length;
    return delimiter !== undefined || isAlike;
  }

  /** No delimiter cuts the header. That is one column, unless the rows below look like a table. */
  private singleColumn(all: Reading[]): Layout {
    const other = all.find(({ table }) => table.length > 2 && usualWidth(table) > 1);
    if (other === undefined) return layoutOf(all[0] as Reading);
    const advice = `${this.given.mayHaveTitle ? 'set skipRows if it is not the header, or else' : 'set'} a delimiter that they lack`;
    return { doubt: `is one cell, but the rows below hold ${nameOf(other)}; ${advice}` };
  }
}

/** What stands for a quoted field: a digit if it is a number, and otherwise a letter. */
const maskOf = (quoted: string): string => (isNumeric(quoted.slice(1, -1)) ? '0' : 'x');

const nameOf = ({ delimiter }: Reading): string => JSON.stringify(delimiter);

const isFilled = (cell: string): boolean => cell.trim() !== '';

/** Whether the cell is a number, a date or the like, as a column's name seldom is. */
const isNumeric = (cell = ''): boolean => /\d/.test(cell) && !/[^\s\d.,:/+-]/.test(cell);

/** Whether only the first cell is filled. */
const isLone = ({ cells }: Row): boolean => cells.findLastIndex(isFilled) === 0;

function layoutOf({ delimiter, hasTitle, table }: Reading): Layout {
  return { delimiter, firstLine: hasTitle ? (table[0] as Row).line : 1 };
}

/** The width of the first row that is cut, if at least half of them are. */
function usualWidth(rows: Row[]): number {
  const cut = rows.filter(({ cells }) => cells.length > 1);
  return cut.length * 2 >= rows.length ? (cut[0]?.cells.length ?? 1) : 1;
}

/** How many rows stand above the header: none unless the first is plainly a title. */
function headerIndex(rows: Row[]): number {
  const [first] = rows;
  const index = rows.findIndex((row) => row !== first && row.cells.some(isFilled));
  const header = rows[index];
  if (first === undefined || header === undefined || !isLone(first)) return 0;
  const table = rows.slice(index);
  // In a single column `""` is a value, and an empty row may follow every row.
  if (header.cells.length === 1)
    return index === 1 && header.followsBlank && table[1]?.followsBlank === false ? 1 : 0;
  if (header.followsBlank || index > 1) return index;
  const wider = table.filter(({ cells }) => cells.length > first.cells.length);
  const isWider = wider[0] === header && wider.length > Math.max(table.length / 2, 1);
  // A single column of numbers with decimal commas is wider than its header too.
  return isWider && !header.cells.every((cell) => isNumeric(cell)) ? 1 : 0;
}

/** `Report,,` above `a,b,c` is as wide as its table, and so is a header whose other names are empty. */
function mayBePaddedTitle([first, second]: Row[]): boolean {
  return isLone(first as Row) && second?.cells.every((cell) => isFilled(cell) && !isNumeric(cell)) === true;
}

/** Whether every comma is a decimal one, or has a space after it as in a sentence. */
function isPunctuation({ delimiter, table }: Reading): boolean {
  return delimiter === ',' && !table.some(({ cells }) => /\D,[^ ]|,[^\d ]/.test(cells.join()));
}
