/** So many different warnings are remembered, and any more are left out. */
const MOST_WARNINGS = 1000;

const printed = new Set<string>();

/** Prints a warning about a mistake in the program, once however often the mistake is repeated. */
export function warnOnce(message: string): void {
  if (printed.size >= MOST_WARNINGS || printed.has(message)) return;
  printed.add(message);
  try {
    // Looked up on `globalThis`, so that a bundler adds no polyfill.
    globalThis.process.emitWarning(message, 'StrathWarning');
  } catch {
    // A browser has no such function, and an edge runtime may have one that only throws.
    console.warn(`Strath: ${message}`);
  }
}

/** Warns of an argument that other libraries take here, and that would otherwise be ignored in silence. */
export function warnOfExtraArgument(operator: string, advice: string): void {
  warnOnce(`${operator} was given an extra argument, and ignores it. ${advice}`);
}

/** The candidate that `word` is most like, of those that share half of their letters with it, or their first three. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const given = word.toLowerCase();
  const differences = candidates.map((candidate) => {
    const known = candidate.toLowerCase();
    const difference = editDistance(given, known) / Math.max(given.length, known.length);
    return difference <= 0.5 || given.slice(0, 3) === known.slice(0, 3) ? difference : Infinity;
  });
  const least = Math.min(...differences);
  return least === Infinity ? undefined : candidates[differences.indexOf(least)];
}

/** How many letters must be added, dropped, replaced or swapped with a neighbour. */
function editDistance(from: string, to: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: to.length + 1 }, (_zero, column) => column);
  for (let line = 0; line < from.length; line++) {
    const row = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const isSwap = from[line] === to[column - 1] && from[line - 1] === to[column];
      const replaced = (above[column] as number) + (from[line] === to[column] ? 0 : 1);
      const swapped = isSwap ? (twoAbove[column - 1] as number) + 1 : Infinity;
      row.push(Math.min(replaced, swapped, (above[column + 1] as number) + 1, (row[column] as number) + 1));
    }
    [twoAbove, above] = [above, row];
  }
  return above[to.length] as number;
}

/** Reports an error that came too late to travel on its stream. */
export function warnOfLateError(operator: string, error: unknown): void {
  console.warn(`Strath: ${operator} failed too late for its stream to give the error:`, error);
}

/** Warns of an option that was given where it can do nothing. `condition` completes "has no effect …". */
export function warnOfIdleOption(operator: string, option: string, condition: string): void {
  warnOnce(`${operator}: the option "${option}" has no effect ${condition}.`);
}
