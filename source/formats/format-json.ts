import type { Memory } from '../core/nature';
import type { Stream } from '../stream/stream';
import { checkBoolean, checkOptions } from '../support/arguments';
import { show } from '../support/errors';
import { toJson } from './json/stringify';
import { FormatStage, type Formatter, step } from './step';

export interface FormatJsonOptions {
  /** Whether to write a `BigInt` as its digits. By default it is an error, as most readers would round it. */
  bigint?: boolean;
}

/**
 * Writes each value as one line of JSON.
 *
 * - A value becomes an error if JSON cannot represent all of it. Examples are `undefined`, `NaN`, a `Map`, a
 *   cycle, and a `BigInt` unless `bigint` is set.
 * - An `Error` is written with its name and message.
 * - Properties that are `undefined` or functions are left out, as with `JSON.stringify`.
 *
 * @example
 * import { formatJsonLines } from 'strath/formats';
 * _([{ id: 1 }, 'two']).through(formatJsonLines()).toArray(console.log);
 * // => [ '{"id":1}\n', '"two"\n' ]
 */
export function formatJsonLines(options: FormatJsonOptions = {}): Formatter<unknown> {
  const write = writerOf('formatJsonLines', options);
  return step((source) => new JsonLinesStage(source, write));
}

/**
 * Writes all the values as one JSON array, with one value on each line.
 *
 * A value that JSON cannot represent becomes an error, as in `formatJsonLines`. The array stays valid.
 *
 * @example
 * import { formatJsonArray } from 'strath/formats';
 * _([1, 2]).through(formatJsonArray()).join('').toArray(console.log);
 * // => [ '[\n1,\n2\n]\n' ]
 */
export function formatJsonArray(options: FormatJsonOptions = {}): Formatter<unknown> {
  const write = writerOf('formatJsonArray', options);
  return step((source) => new JsonListStage('formatJsonArray', source, '[]', write));
}

/**
 * Writes `[key, value]` pairs as one JSON object, with one pair on each line.
 *
 * A value that JSON cannot represent becomes an error, as in `formatJsonLines`. Keys are not remembered, so a
 * repeated key is written twice.
 *
 * @example
 * import { formatJsonObject } from 'strath/formats';
 * _.pairs({ a: 1, b: 2 }).through(formatJsonObject()).join('').toArray(console.log);
 * // => [ '{\n"a":1,\n"b":2\n}\n' ]
 */
export function formatJsonObject(
  options: FormatJsonOptions = {},
): Formatter<readonly [key: string | number, value: unknown]> {
  const write = writerOf('formatJsonObject', options);
  return step(
    (source) => new JsonListStage('formatJsonObject', source, '{}', (pair) => toMember(pair, write)),
  );
}

type Write = (value: unknown) => string;

function writerOf(operator: string, options: FormatJsonOptions): Write {
  checkOptions(operator, options, ['bigint']);
  const { bigint = false } = options;
  checkBoolean(operator, 'bigint', bigint);
  return (value) => toJson(value, bigint);
}

function toMember(pair: unknown, write: Write): string {
  if (!Array.isArray(pair) || pair.length !== 2) throw new TypeError(`${show(pair)} is no [key, value] pair`);
  const [key, value] = pair as unknown[];
  if (typeof key !== 'string' && typeof key !== 'number')
    throw new TypeError(`its key must be a string or a number, got ${show(key)}`);
  return `${JSON.stringify(String(key))}:${write(value)}`;
}

class JsonLinesStage extends FormatStage {
  constructor(
    source: Stream<unknown>,
    private readonly toText: Write,
  ) {
    super('formatJsonLines', source);
  }

  protected get memory(): undefined {
    return undefined;
  }

  protected format(value: unknown): string {
    return `${this.toText(value)}\n`;
  }
}

class JsonListStage extends FormatStage {
  private isOpen = false;

  constructor(
    name: string,
    source: Stream<unknown>,
    private readonly brackets: string,
    private readonly toText: Write,
  ) {
    super(name, source);
  }

  protected get memory(): Memory {
    return { save: () => this.isOpen, restore: (isOpen: boolean) => void (this.isOpen = isOpen) };
  }

  protected format(value: unknown): string {
    const text = `${this.isOpen ? ',' : this.brackets.charAt(0)}\n${this.toText(value)}`;
    this.isOpen = true;
    return text;
  }

  protected override lastText(): string {
    return this.isOpen ? `\n${this.brackets.charAt(1)}\n` : `${this.brackets}\n`;
  }
}
