import { check } from '../support/arguments';
import { JsonArrayStage } from './json/array-stage';
import type { Path } from './json/envelope';
import { JsonLinesStage } from './json/lines-stage';
import { type ParseJsonOptions, settingsOf } from './json/value-parser';
import { JsonValuesStage } from './json/values-stage';
import { type Parser, step } from './step';

export interface ParseJsonArrayOptions extends ParseJsonOptions {
  /** Where the array is, if it is not the whole input: keys joined by dots, or a list of keys and indexes. */
  path?: string | readonly (string | number)[];
}

/**
 * Reads text that has one JSON value on each line, and gives the values.
 *
 * Blank lines are skipped. A line that is not valid, is over `maxLength` or is nested over 1,000 deep
 * becomes an error, and the rest is read. Holds one line. `T` is not checked.
 *
 * @example
 * import { parseJsonLines } from 'strath/formats';
 * _(['{"id":1}\n{"id"', ':2}\n']).through(parseJsonLines()).toArray(console.log);
 * // => [ { id: 1 }, { id: 2 } ]
 */
export function parseJsonLines<T = unknown>(options: ParseJsonOptions = {}): Parser<T> {
  const settings = settingsOf('parseJsonLines', options);
  return step((source) => new JsonLinesStage(source, settings)) as Parser<T>;
}

/**
 * Reads one JSON array, and gives each item as soon as it is complete.
 *
 * With `path`, the array may be inside an object. An item that is not valid, is over `maxLength` or is
 * nested over 1,000 deep becomes an error, and the rest is read. Input that has no such array, or is cut
 * short, ends with an error. Holds one item. `T` is not checked.
 *
 * @example
 * import { parseJsonArray } from 'strath/formats';
 * _(['[{"id":1}, {"i', 'd":2}]']).through(parseJsonArray()).toArray(console.log);
 * // => [ { id: 1 }, { id: 2 } ]
 * _(['{"data": {"ids": [7, 8]}}']).through(parseJsonArray({ path: 'data.ids' })).toArray(console.log);
 * // => [ 7, 8 ]
 */
export function parseJsonArray<T = unknown>(options: ParseJsonArrayOptions = {}): Parser<T> {
  const settings = settingsOf('parseJsonArray', options, ['path']);
  const path = pathOf(options.path ?? []);
  return step((source) => new JsonArrayStage(source, settings, path)) as Parser<T>;
}

/**
 * Reads JSON values that follow one another, however they are laid out, and gives each.
 *
 * They may be pretty-printed, as `jq` writes them, or have nothing between them. A value that is not valid,
 * is over `maxLength` or is nested over 1,000 deep becomes an error, and the rest is read. Input that is
 * cut short ends with an error. Holds one value. `T` is not checked.
 *
 * @example
 * import { parseJsonValues } from 'strath/formats';
 * _(['{"id":1}{\n  "id": 2\n}\n3']).through(parseJsonValues()).toArray(console.log);
 * // => [ { id: 1 }, { id: 2 }, 3 ]
 */
export function parseJsonValues<T = unknown>(options: ParseJsonOptions = {}): Parser<T> {
  const settings = settingsOf('parseJsonValues', options);
  return step((source) => new JsonValuesStage(source, settings)) as Parser<T>;
}

function pathOf(given: unknown): Path {
  if (typeof given === 'string') return given === '' ? [] : given.split('.');
  const isKey = (key: unknown) => typeof key === 'string' || Number.isInteger(key);
  const isValid = Array.isArray(given) && given.every(isKey);
  check(isValid, 'parseJsonArray', 'path', 'keys joined by dots, or an array of keys and indexes', given);
  return given.map(String);
}
