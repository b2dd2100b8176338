import { rememberOrder } from './column-order';
import { cachedRowMaker, compiledRowMaker, type FromLine, plainRowMaker, type RowMaker } from './row-maker';

/** Makes objects of the rows under a header. */
export class Header {
  readonly names: string[];
  /** How many columns come before the nameless ones at the end, which are mostly padding. */
  readonly width: number;
  private readonly named: string[];
  /** True if an object would list these keys in another order, as it does with whole numbers. */
  private readonly isReordered: boolean;
  private maker: RowMaker;

  constructor(cells: readonly string[]) {
    this.names = uniqueNames(cells);
    this.width = cells.findLastIndex((name) => name !== '') + 1 || cells.length;
    this.named = this.names.slice(0, this.width);
    this.maker = cachedRowMaker(this.named) ?? plainRowMaker(this.named);
    this.isReordered = Object.keys(this.maker.fromFields(this.named, 0)).some(
      (key, index) => key !== this.named[index],
    );
  }

  /** The quickest way to a row, if there is one for this header. */
  get fromLine(): FromLine | undefined {
    // In a single column, each search for the delimiter would run to the end of the text.
    const isSimple = !this.isReordered && this.width === this.names.length && this.width > 1;
    return isSimple ? this.maker.fromLine : undefined;
  }

  /** Call once the file has proved long enough to repay generated code. */
  speedUp(): void {
    this.maker = compiledRowMaker(this.named) ?? this.maker;
  }

  /** Makes a row of the fields from `start` on. A column that they do not reach is left out. */
  rowOf(fields: readonly string[], start: number): Record<string, string> {
    const { names, width } = this;
    const count = Math.min(fields.length - start, names.length);
    const row =
      count >= width
        ? this.maker.fromFields(fields, start)
        : Object.fromEntries(fields.slice(start).map((field, index) => [names[index] as string, field]));
    for (let index = width; index < count; index++) {
      const field = fields[start + index] as string;
      if (field !== '') row[names[index] as string] = field;
    }
    if (this.isReordered) rememberOrder(row, names);
    return row;
  }
}

/** An empty name becomes `column_3`, and a repeated one `name_2`, unless the header has that already. */
function uniqueNames(given: readonly string[]): string[] {
  const taken = new Set(given);
  const counts = new Map<string, number>();
  return given.map((name, index) => {
    const stem = name === '' ? `column_${index + 1}` : name;
    let count = (counts.get(stem) ?? (name === '' && taken.has(stem) ? 1 : 0)) + 1;
    while (count > 1 && taken.has(`${stem}_${count}`)) count++;
    counts.set(stem, count);
    const unique = count > 1 ? `${stem}_${count}` : stem;
    taken.add(unique);
    return unique;
  });
}
