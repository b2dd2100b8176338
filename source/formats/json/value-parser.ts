import { checkBoolean } from '../../support/arguments';
import { show } from '../../support/errors';
import { warnOnce } from '../../support/warnings';
import { type Reading, readingOf, type ReadOptions } from '../../text/options';
import { roundedInteger, withBigInts } from './integers';

export interface ParseJsonOptions extends ReadOptions {
  /** Whether an integer beyond 2^53 becomes a `BigInt`. By default it is rounded, with a warning. */
  bigint?: boolean;
}

/** The options of a JSON reader, checked and with their defaults. */
export interface Settings extends Reading {
  bigint: boolean | undefined;
}

export function settingsOf(operator: string, options: ParseJsonOptions, others: string[] = []): Settings {
  const { encoding, maxLength } = readingOf(operator, options, ['bigint', ...others]);
  const { bigint } = options;
  if (bigint !== undefined) checkBoolean(operator, 'bigint', bigint);
  return { encoding, maxLength, purpose: 'format', bigint };
}

/** `JSON.parse` for the values of one stream, which never rounds an integer unnoticed. */
export class ValueParser {
  constructor(
    private readonly operator: string,
    /** Becomes `false` once the warning has been given. */
    private bigint: boolean | undefined,
  ) {}

  parse(json: string): unknown {
    const value: unknown = JSON.parse(json);
    if (this.bigint !== undefined) return this.bigint ? withBigInts(value, json) : value;
    const rounded = roundedInteger(json);
    if (rounded === undefined) return value;
    this.bigint = false;
    const advice = 'Set bigint to true to keep such integers exact, or to false to allow this.';
    warnOnce(`${this.operator} rounded the integer ${show(rounded)}. ${advice}`);
    return value;
  }
}
