import { check, checkCount, checkOptions } from '../support/arguments';
import { nativeDecoder, type Purpose } from './decoder';

export interface DecodeOptions {
  /**
   * The encoding of bytes that have no byte-order mark: any name that `TextDecoder` knows. The default is
   * UTF-8, or UTF-16 if the first bytes clearly look like it.
   */
  encoding?: string;
}

export interface ReadOptions extends DecodeOptions {
  /** The most characters that a line, record or item may have: 64 MiB (67,108,864) by default. */
  maxLength?: number;
}

/** A reader's options, checked and with their defaults. */
export interface Reading {
  encoding: string | undefined;
  maxLength: number;
  purpose?: Purpose;
}

/** For an operator whose one option is `maxLength`. */
export function maxLengthOf(operator: string, options: { maxLength?: number }, usual?: number): number {
  checkOptions(operator, options, ['maxLength']);
  return checkedMaxLength(operator, options, usual);
}

function checkedMaxLength(operator: string, options: { maxLength?: number }, usual = 2 ** 26): number {
  const { maxLength = usual } = options;
  checkCount(operator, 'maxLength', maxLength);
  return maxLength;
}

/** `others` are the names of the operator's other options. */
export function readingOf(operator: string, options: ReadOptions, others: readonly string[] = []): Reading {
  checkOptions(operator, options, ['encoding', 'maxLength', ...others]);
  const maxLength = checkedMaxLength(operator, options);
  const { encoding } = options;
  const isValid = encoding === undefined || isEncoding(encoding);
  check(isValid, operator, 'encoding', 'a name that TextDecoder knows', encoding);
  return { encoding, maxLength };
}

function isEncoding(name: string): boolean {
  try {
    nativeDecoder(name);
    return true;
  } catch {
    return false;
  }
}
