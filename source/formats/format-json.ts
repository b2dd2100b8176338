import type { Stream } from '../stream/stream';
import { show } from '../support/errors';
import { FormatStage, type Formatter, step } from './step';

/**
 * Writes each value as a line of JSON. A value becomes an error if JSON cannot hold it or a part of
 * it: `undefined`, `NaN`, a `BigInt`, a `Map`, a cycle. As ever, properties that are `undefined` or
 * functions are left out.
 *
 * @example
 * import { formatJsonLines } from 'strath/formats';
 * _([{ id: 1 }, 'two']).through(formatJsonLines()).toArray(console.log);
 * // => [ '{"id":1}\n', '"two"\n' ]
 */
export function formatJsonLines(): Formatter<unknown> {
  return step((source) => new JsonLinesStage('formatJsonLines', source));
}

/**
 * Writes the values as one JSON array, an item to a line. One that JSON cannot hold becomes an error,
 * as in `formatJsonLines`, and the array stays valid.
 *
 * @example
 * import { formatJsonArray } from 'strath/formats';
 * _([1, 2]).through(formatJsonArray()).join('').toArray(console.log);
 * // => [ '[\n1,\n2\n]\n' ]
 */
export function formatJsonArray(): Formatter<unknown> {
  return step((source) => new JsonListStage('formatJsonArray', source, '[]', toJson));
}

/**
 * Writes `[key, value]` pairs as one JSON object, a pair to a line. A value that JSON cannot hold
 * becomes an error, as in `formatJsonLines`. Keys are not remembered, so one that repeats is written again.
 *
 * @example
 * import { formatJsonObject } from 'strath/formats';
 * _.pairs({ a: 1, b: 2 }).through(formatJsonObject()).join('').toArray(console.log);
 * // => [ '{\n"a":1,\n"b":2\n}\n' ]
 */
export function formatJsonObject(): Formatter<readonly [key: string | number, value: unknown]> {
  return step((source) => new JsonListStage('formatJsonObject', source, '{}', toMember));
}

/** As `JSON.stringify`, but throws where that would quietly write something else. */
export function toJson(value: unknown): string {
  const text = JSON.stringify(value) as string | undefined;
  if (text === undefined) throw noJsonFor(value);
  // What is lost leaves one of these behind, so most values are spared the slow look.
  return text.includes('null') || text.includes('{}') ? JSON.stringify(value, refuseLosses) : text;
}

function refuseLosses(this: Record<string, unknown>, key: string, value: unknown): unknown {
  const isLost =
    typeof value === 'number'
      ? !Number.isFinite(value)
      : value === undefined || typeof value === 'function' || typeof value === 'symbol'
        ? Array.isArray(this)
        : value instanceof Map || value instanceof Set || (value === null && this[key] instanceof Date);
  if (isLost) throw noJsonFor(value ?? this[key]);
  return value;
}

function noJsonFor(value: unknown): Error {
  const kind = value instanceof Map ? 'a Map' : value instanceof Set ? 'a Set' : show(value);
  return new TypeError(`JSON cannot hold ${value instanceof Date ? 'an invalid Date' : kind}`);
}

function toMember(pair: unknown): string {
  if (!Array.isArray(pair) || pair.length !== 2) throw new TypeError(`${show(pair)} is no [key, value] pair`);
  const [key, value] = pair as unknown[];
  if (typeof key !== 'string' && typeof key !== 'number')
    throw new TypeError(`its key must be a string or a number, got ${show(key)}`);
  return `${JSON.stringify(String(key))}:${toJson(value)}`;
}

class JsonLinesStage extends FormatStage {
  protected format(value: unknown): string {
    return `${toJson(value)}\n`;
  }
}

class JsonListStage extends FormatStage {
  private isOpen = false;

  constructor(
    name: string,
    source: Stream<unknown>,
    private readonly brackets: string,
    private readonly toText: (value: unknown) => string,
  ) {
    super(name, source);
  }

  protected format(value: unknown): string {
    const text = `${this.isOpen ? ',' : this.brackets.charAt(0)}\n${this.toText(value)}`;
    this.isOpen = true;
    return text;
  }

  protected override closing(): string {
    return this.isOpen ? `\n${this.brackets.charAt(1)}\n` : `${this.brackets}\n`;
  }
}
