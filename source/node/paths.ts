import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { check } from '../support/arguments';

/** Checks a path or a `file:` URL, and makes it absolute, so that a later change of directory does not move it. */
export function toPath(operator: string, argument: string, given: string | URL): string {
  const isValid =
    given instanceof URL ? given.protocol === 'file:' : typeof given === 'string' && given !== '';
  check(isValid, operator, argument, 'a path or a file: URL', given);
  return given instanceof URL || given.startsWith('file:') ? fileURLToPath(given) : resolve(given);
}
