// An object lists keys such as `2023` first, and in rising order. So the order in which a row's columns
// were read is kept beside the row, for `formatCsv`.
const orders = new WeakMap<object, readonly string[]>();

export function rememberOrder(row: object, names: readonly string[]): void {
  orders.set(row, names);
}

/** The row's keys: those that were read, in that order, and then any that were added since. */
export function keysInOrder(row: object): string[] {
  const read = orders.get(row)?.filter((name) => Object.hasOwn(row, name)) ?? [];
  return [...new Set([...read, ...Object.keys(row)])];
}
