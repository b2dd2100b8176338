import { Parser } from 'papaparse';
import { check } from '../support/arguments';

/** The delimiters that are found without being named. */
export const USUAL_DELIMITERS = ',;\t|';

export function checkDelimiter(operator: string, given: unknown): void {
  const isValid = typeof given === 'string' && /^[^"\r\n\ufeff]$/.test(given);
  check(isValid, operator, 'delimiter', 'one character, and no quote or line end', given);
}

/**
 * Gives the function that cuts these whole, well-quoted records into fields, to be called with each in turn.
 * Papa Parse gets only those with quotes, as one quote would put it on its slow path for all.
 */
export function cutterOf(records: readonly string[], delimiter: string): (record: string) => string[] {
  const quoted = records.filter((record) => record.includes('"'));
  // What follows the last line end is an unfinished row, which it is told to ignore.
  const parsed = new Parser({ delimiter, newline: '\n' }).parse([...quoted, ''].join('\n'), 0, true) as {
    data: string[][];
  };
  let next = 0;
  return (record) =>
    record === quoted[next] ? (parsed.data[next++] as string[]) : cutPlain(record, delimiter);
}

/** As `record.split(delimiter)`, which costs a call into the runtime for each record. */
function cutPlain(record: string, delimiter: string): string[] {
  const fields = [];
  let start = 0;
  for (let end; (end = record.indexOf(delimiter, start)) !== -1; start = end + 1)
    fields.push(record.slice(start, end));
  fields.push(record.slice(start));
  return fields;
}

/** Whether a record is an empty row: nothing but spaces and `delimiters`. */
export function isBlank(record: string, delimiters: string): boolean {
  for (let index = 0; index < record.length; index++) {
    const character = record.charAt(index);
    if (character !== ' ' && character !== '\t' && !delimiters.includes(character)) return false;
  }
  return true;
}
