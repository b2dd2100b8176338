import type { ExecutionContext } from 'ava';
import { parseCsv, type ParseCsvOptions } from '../../source/formats';
import { steadyOutcome } from '../support/chunks';

export const lines = (...all: string[]) => `${all.join('\n')}\n`;

/** Rows as objects, from names and arrays of cells. */
export const table = (names: string[], ...rows: unknown[][]) =>
  rows.map((row) => Object.fromEntries(row.map((cell, index) => [names[index] as string, cell])));

/** The rows and errors of a file, which must be the same wherever it is cut. */
export const csv = (t: ExecutionContext, input: string | Uint8Array, options: ParseCsvOptions = {}) =>
  steadyOutcome(t, input, parseCsv(options));

/** The messages of the process warnings that `job` gives. */
export async function warningsOf(job: () => unknown): Promise<string[]> {
  const listeners = process.listeners('warning');
  const messages: string[] = [];
  process.removeAllListeners('warning').on('warning', ({ message }) => messages.push(message));
  job();
  await new Promise(setImmediate);
  process.removeAllListeners('warning');
  for (const listener of listeners) process.on('warning', listener);
  return messages;
}

/** As `csv`, with the warnings. A warning is printed once in a process, so no other test may read this text. */
export async function csvAndWarnings(t: ExecutionContext, input: string, options: ParseCsvOptions = {}) {
  let items: unknown[] = [];
  const warnings = await warningsOf(() => (items = csv(t, input, options)));
  return { items, warnings };
}
