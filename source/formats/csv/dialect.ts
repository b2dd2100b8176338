import { check } from '../../support/arguments';

/** How a CSV file marks its fields. */
export interface Dialect {
  delimiter: string;
  /** Empty if quotes are ordinary text. */
  quote: string;
  /** Makes the next quote or escape inside quotes literal. Empty if quotes are only ever doubled. */
  escape: string;
  /** What comment lines begin with. Empty if there are none. */
  comment: string;
  /** If undefined, spaces are kept, but a quoted field after spaces is a flaw. */
  trim: boolean | undefined;
}

/** The delimiters that are found without being named. */
export const USUAL_DELIMITERS = ',;\t|';

/** Wants one character that is no line end and has no other job. */
export function checkCharacter(operator: string, option: string, given: unknown, taken: string): void {
  const isValid = typeof given === 'string' && /^[^\r\n\ufeff]$/.test(given) && !taken.includes(given);
  const others = option === 'delimiter' ? 'quote' : 'delimiter';
  check(isValid, operator, option, `one character, and no ${others} or line end`, given);
}

export function checkColumns(operator: string, given: unknown): void {
  const isNames = Array.isArray(given) && given.length > 0 && given.every((name) => typeof name === 'string');
  check(given === undefined || isNames, operator, 'columns', 'an array of at least one name', given);
}

export function checkDecimal(operator: string, given: unknown): void {
  check(given === undefined || given === '.' || given === ',', operator, 'decimal', "'.' or ','", given);
}

/** True if the text has nothing but spaces, tabs and `delimiters`. */
export function isBlank(text: string, delimiters: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (character !== ' ' && character !== '\t' && !delimiters.includes(character)) return false;
  }
  return true;
}

/** Writes text so that it stands for itself anywhere in a pattern. */
export function literal(text: string): string {
  return text.replace(/[^]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
