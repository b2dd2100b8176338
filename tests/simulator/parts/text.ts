// The operators on text and bytes, and the formats. Most write the values as text, and read them back.
import type { _ } from '../../support';
import { fromAll, fromEach, same } from '../model';
import type { Numbers } from '../world';
import type { Operator } from '.';
import { EARLY } from './synchronous';

const lineOf = (value: number) => `${value}\n`;
const textOf = (s: Numbers) => s.map(lineOf);
const numbersIn = (text: _.Stream<string>) => text.lines().map(Number);
const unlessEmpty = (pieces: _.Stream<string>) => pieces.compact().map(Number);
const decoded = (bytes: Uint8Array) => Buffer.from(bytes).toString();

export const textual: Record<string, Operator> = {
  lines: { build: (s) => numbersIn(textOf(s)), model: same },
  split: { build: (s) => unlessEmpty(textOf(s).split()), model: same },
  splitBy: { build: (s) => unlessEmpty(textOf(s).splitBy('\n')), model: same },
  chars: {
    build: (s) => s.map(String).chars().map(Number),
    model: fromEach((value) => Array.from(String(value), Number)),
  },
  join: { build: (s) => numbersIn(s.join('\n')), model: same },
  replace: { build: (s) => numbersIn(s.map((value) => `${value};`).replace(';', '\n')), model: same },
  match: {
    build: (s) =>
      textOf(s)
        .match(/\d+/g)
        .map(([digits]) => Number(digits)),
    model: same,
  },
  dropUntil: { build: (s) => numbersIn(textOf(s).dropUntil('\n')), model: fromAll((all) => all.slice(1)) },
  encode: { build: (s) => textOf(s).encode().lines().map(Number), model: same },
  decode: { build: (s) => numbersIn(textOf(s).encode().decode()), model: same },
  rechunk: {
    build: (s, { n }) =>
      textOf(s)
        .rechunk(n + 1)
        .lines()
        .map(Number),
    model: same,
  },
  splitBytes: { build: (s) => textOf(s).splitBytes('\n').map(decoded).map(Number), model: same },
  joinBytes: { build: (s) => textOf(s).joinBytes().lines().map(Number), model: same },

  'formatCsv and parseCsv': {
    build(s, { formats }) {
      const { formatCsv, parseCsv } = formats;
      const text = s.map((value) => ({ value })).through(formatCsv());
      return text.through(parseCsv({ delimiter: ',' })).map(({ value }) => Number(value));
    },
    model: same,
  },
  'formatJsonLines and parseJsonLines': {
    build: (s, { formats }) => s.through(formats.formatJsonLines()).through(formats.parseJsonLines<number>()),
    model: same,
  },
  'formatJsonArray and parseJsonArray': {
    build: (s, { formats }) => s.through(formats.formatJsonArray()).through(formats.parseJsonArray<number>()),
    model: same,
    traits: EARLY,
  },
  parseJsonValues: {
    build: (s, { formats }) => textOf(s).through(formats.parseJsonValues<number>()),
    model: same,
    traits: EARLY,
  },
  'formatSse and parseSse': {
    build(s, { formats }) {
      const text = s.map((value) => ({ data: String(value) })).through(formats.formatSse());
      return text.through(formats.parseSse()).map(({ data }) => Number(data));
    },
    model: same,
  },
  formatJsonObject: {
    build(s, { formats }) {
      const text = s.withIndex().through(formats.formatJsonObject()).join('');
      return text.flatMap((json) => Object.values(JSON.parse(json) as Record<string, number>));
    },
    model: same,
  },
};
