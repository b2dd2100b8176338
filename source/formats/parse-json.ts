import { check } from '../support/arguments';
import { JsonArrayStage } from './json/array-stage';
import type { Path } from './json/envelope';
import { JsonLinesStage } from './json/lines-stage';
import { type ParseJsonOptions, settingsOf } from './json/value-parser';
import { JsonValuesStage } from './json/values-stage';
import { type Parser, step } from './step';

export interface ParseJsonArrayOptions extends ParseJsonOptions {
  /** Where the array is inside the input: keys joined by dots, or a list of keys and indexes. */
  path?: string | readonly (string | number)[];
}

/**
 * Parses text that has one JSON value on each line.
 *
 * Blank lines are skipped. A line becomes an error if it is invalid, longer than `maxLength`, or nested over
 * 1,000 deep. The following lines are still read.
 *
 * It holds one line at a time. The values are not checked against `T`.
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
 * Parses one JSON array, and emits each element as soon as it is complete.
 *
 * - With `path`, the array may be inside an object.
 * - An element becomes an error if it is invalid, longer than `maxLength`, or nested over 1,000 deep. The
 *   following elements are still read.
 * - If the input has no such array, or is cut short, the stream ends with an error.
 * - It holds one element at a time. The values are not checked against `T`.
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
 * Parses JSON values that follow one another, with any white space or none between them.
 *
 * - It reads pretty-printed values, such as the output of `jq`.
 * - A value becomes an error if it is invalid, longer than `maxLength`, or nested over 1,000 deep. The
 *   following values are still read.
 * - If the input is cut short, the stream ends with an error.
 * - It holds one value at a time. The values are not checked against `T`.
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
