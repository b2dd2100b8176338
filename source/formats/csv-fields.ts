import { Parser } from 'papaparse';
import { check } from '../core/arguments';

/** The delimiters that are found without being named. */
export const USUAL_DELIMITERS = ',;\t|';

export function checkDelimiter(operator: string, given: unknown): void {
  const isValid = typeof given === 'string' && /^[^"\r\n\ufeff]$/.test(given);
  check(isValid, operator, 'delimiter', 'one character, and no quote or line end', given);
}

/** Cuts whole, well-quoted records into their fields. */
export function fieldsOf(records: readonly string[], delimiter: string): string[][] {
  const parser = new Parser({ delimiter, newline: '\n' });
  // What follows the last line end is an unfinished row, which it is told to ignore.
  return (parser.parse([...records, ''].join('\n'), 0, true) as { data: string[][] }).data;
}

/** Whether a record is an empty row: nothing but spaces and `delimiters`. */
export function isBlank(record: string, delimiters: string): boolean {
  for (let index = 0; index < record.length; index++) {
    const character = record.charAt(index);
    if (character !== ' ' && character !== '\t' && !delimiters.includes(character)) return false;
  }
  return true;
}
