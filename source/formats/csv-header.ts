/** Makes objects of the rows under a header. */
export class Header {
  readonly names: string[];
  /** Whether any row has fitted. If none has, the header itself may be at fault. */
  hasFitted = false;
  /** How many columns come before the nameless ones at the end, which are mostly padding. */
  private readonly width: number;
  /** Has each of those as its own property, so that a copy is quick to fill, `__proto__` included. */
  private readonly emptyRow: Record<string, string>;
  /** Some programs end each row but the header with a delimiter. In other files that is a sign of a slip. */
  private mayBePadded = true;

  constructor(cells: readonly string[]) {
    // A space before a quoted name keeps its quotes from being seen as such.
    const given = cells.map((cell) => (/^ +"[^"]*" *$/.test(cell) ? cell.replaceAll('"', '') : cell).trim());
    this.names = uniqueNames(given);
    this.width = given.findLastIndex((name) => name !== '') + 1 || given.length;
    this.emptyRow = Object.fromEntries(this.names.slice(0, this.width).map((name) => [name, '']));
  }

  /** Gives nothing if there are too few fields or too many. */
  rowOf(fields: readonly string[]): Record<string, string> | undefined {
    const { names, width } = this;
    if (fields.length < width) return undefined;
    if (fields.length <= names.length) this.mayBePadded = false;
    else if (!this.mayBePadded || fields.findLastIndex(Boolean) >= names.length) return undefined;
    this.hasFitted = true;
    const row = { ...this.emptyRow };
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index] as string;
      if (index < width || field !== '') row[names[index] as string] = field;
    }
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
