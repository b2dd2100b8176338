/** So many different warnings are remembered, and any more are left out. */
const MOST_WARNINGS = 1000;

const printed = new Set<string>();

/** Prints a warning about a mistake in the program, once however often the mistake is repeated. */
export function warnOnce(message: string): void {
  if (printed.size >= MOST_WARNINGS || printed.has(message)) return;
  printed.add(message);
  // Looked up on `globalThis`, so that a bundler adds no polyfill.
  const { process } = globalThis as { process?: Partial<NodeJS.Process> };
  if (process?.emitWarning === undefined) console.warn(`Strath: ${message}`);
  else process.emitWarning(message, 'StrathWarning');
}

/** Warns of an argument that other libraries take here, and that would otherwise be ignored in silence. */
export function warnOfExtraArgument(operator: string, advice: string): void {
  warnOnce(`${operator} was given an extra argument, and ignores it. ${advice}`);
}

/** The candidate that takes the fewest edits to reach from `word`. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const distances = candidates.map((candidate) => editDistance(word.toLowerCase(), candidate.toLowerCase()));
  return candidates[distances.indexOf(Math.min(...distances))];
}

function editDistance(from: string, to: string): number {
  const row = Array.from({ length: to.length + 1 }, (_zero, column) => column);
  for (const letter of from) {
    let diagonal = row[0] as number;
    row[0] = diagonal + 1;
    for (let column = 1; column <= to.length; column++) {
      const above = row[column] as number;
      const replaced = diagonal + (letter === to[column - 1] ? 0 : 1);
      row[column] = Math.min(replaced, above + 1, (row[column - 1] as number) + 1);
      diagonal = above;
    }
  }
  return row[to.length] as number;
}

/** Reports an error that came too late to travel on its stream. */
export function warnOfLateError(operator: string, error: unknown): void {
  console.warn(`Strath: ${operator} failed too late for its stream to give the error:`, error);
}
