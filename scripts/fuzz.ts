// Feeds the scanners damaged CSV and JSON, cut at random: `npm run fuzz -- [runs] [seed]`.
// The result must not depend on the cuts, and must be that of csv-parse or JSON.parse where those have one.
import assert from 'node:assert/strict';
import { type Options, parse } from 'csv-parse/sync';
import fc from 'fast-check';
import _ from '../source';
import {
  parseCsv,
  type ParseCsvOptions,
  parseJsonArray,
  parseJsonLines,
  parseJsonValues,
  parseSse,
} from '../source/formats';
import { report } from './support/commands';

type Read = (source: _.Stream<string | Uint8Array>) => _.Stream<unknown>;

const [numRuns = 5000, seed = 1] = process.argv.slice(2).map(Number);

const soupOf = (...tokens: string[]) => fc.string({ unit: fc.constantFrom(...tokens), maxLength: 24 });
const csvSoup = soupOf(...Array.from('aa1,,;""\n\n\r \té#\\'), '""', '\r\n', 'sep=;\n');
const jsonSoup = soupOf('[', ']', '{', '}', ',', ':', '"', '"a"', '\\', '1', 'null', ' ', '\n', '\r', '😀');

const sseSoup = soupOf('data', 'data: a', 'event:', 'id:', ':', ' ', 'é', '\n', '\n', '\r', '\r\n');

/** A record of two fields, mostly well-formed, which the shortcut for regular rows may take. */
const csvField = fc
  .tuple(
    fc.string({ unit: fc.constantFrom('a', ' ', ',', '""', '#', '\\"', '\n'), maxLength: 3 }),
    fc.boolean(),
  )
  .map(([text, isQuoted]) => (isQuoted ? `"${text}"` : text));
const csvRecord = fc
  .tuple(csvField, csvField, fc.constantFrom('\n', '\r\n', '\r'))
  .map(([a, b, end]) => `${a},${b}${end}`);

/** Valid JSON with a little of it replaced. */
const damagedJson = fc
  .tuple(fc.array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 4 }), fc.nat(), fc.nat(2), jsonSoup)
  .map(([values, place, length, soup]) => {
    const text = JSON.stringify(values, null, place % 2);
    const start = place % text.length;
    return Buffer.from(text.slice(0, start) + soup.slice(0, length) + text.slice(start + length)).toString();
  });

/** Reads the bytes whole and cut, checks that both agree, and gives the values and the number of errors. */
function readSteadily(bytes: Buffer, cuts: number[], read: Read) {
  const places = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b)];
  const [whole, cut] = [[bytes], places.map((start, index) => bytes.subarray(start, places[index + 1]))].map(
    (chunks) => {
      const errors: string[] = [];
      const values = read(_(chunks))
        .errors((error) => {
          assert.match((error as _.StrathError).code, /^STRATH_/);
          errors.push(error.message);
        })
        .toArraySync();
      return { values, errors };
    },
  );
  assert.deepEqual(cut, whole);
  return whole as NonNullable<typeof whole>;
}

function unlessThrown<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

/** Options of ours, and those that mean the same to csv-parse. */
const DIALECTS: [ParseCsvOptions, Options][] = [
  [{}, {}],
  [{ quote: false }, { quote: false }],
  [{ escape: '\\' }, { escape: '\\' }],
  [{ comment: '#' }, { comment: '#', comment_no_infix: true }],
  [{ trim: true }, { trim: true }],
];

function compareCsv(text: string, cuts: number[], options: ParseCsvOptions, theirOptions: Options): void {
  const ours = readSteadily(Buffer.from(text), cuts, parseCsv({ ...options, header: false, delimiter: ',' }));
  // After an escape, csv-parse drops it whatever follows. It also starts afresh after an empty quoted field.
  if (options.escape !== undefined && /\\([^"\\]|$)/.test(text)) return;
  if (options.comment !== undefined && text.includes('"#')) return;
  if (options.trim === true && /""[ \t]+"/.test(text)) return;
  const lineEnds = { record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true };
  const theirs = unlessThrown(() => parse(text, { ...lineEnds, ...theirOptions }));
  if (theirs === undefined) return;
  const filled = (rows: unknown[]) => rows.filter((row) => /[^ \t]/.test((row as string[]).join('')));
  assert.deepEqual([filled(ours.values), ours.errors], [filled(theirs), []]);
}

const checks: Record<string, [fc.Arbitrary<string>, check: (text: string, cuts: number[]) => void]> = {
  'parseCsv, finding the layout': [
    csvSoup,
    (text, cuts) => {
      for (const options of [
        {},
        { header: false },
        { maxLength: 5 },
        { skipRows: 1 },
        { comment: '#a', escape: '\\' },
      ])
        readSteadily(Buffer.from(text), cuts, parseCsv(options));
    },
  ],
  'parseCsv, under comments that no option declares': [
    soupOf('# ', 'a', '1', ',', '"', '\n', '\r\n'),
    (text, cuts) => {
      readSteadily(Buffer.from(`# note\na,b\n1,2\n${text}`), cuts, parseCsv());
    },
  ],
  'parseCsv, against csv-parse': [
    csvSoup.filter((text) => !/^"?sep=/.test(text)),
    (text, cuts) => {
      for (const [ours, theirs] of DIALECTS) compareCsv(text, cuts, ours, theirs);
    },
  ],
  'parseCsv, against csv-parse, far into a file': [
    fc.array(csvRecord, { maxLength: 6 }).map((records) => records.join('')),
    (text, cuts) => {
      for (const [ours, theirs] of DIALECTS) compareCsv('0,0\n'.repeat(70) + text, cuts, ours, theirs);
    },
  ],
  'parseCsv, objects far into a file against those at its start': [
    fc.oneof(
      csvSoup,
      fc.array(csvRecord, { maxLength: 6 }).map((records) => records.join('')),
    ),
    (text, cuts) => {
      for (const [options] of DIALECTS) {
        const [early, late] = [1, 70].map((count) => {
          const bytes = Buffer.from(`a,b\n${'0,0\n'.repeat(count)}${text}`);
          const { values, errors } = readSteadily(bytes, cuts, parseCsv({ ...options, delimiter: ',' }));
          return [values.slice(count), errors.length];
        });
        assert.deepEqual(late, early);
      }
    },
  ],
  'parseJsonArray, against JSON.parse': [
    fc.oneof(
      damagedJson,
      jsonSoup.map((soup) => `[${soup}]`),
    ),
    (text, cuts) => {
      readSteadily(Buffer.from(text), cuts, parseJsonArray({ maxLength: 6 }));
      const ours = readSteadily(Buffer.from(text), cuts, parseJsonArray({ bigint: false }));
      const theirs = unlessThrown((): unknown => JSON.parse(text));
      if (Array.isArray(theirs)) assert.deepEqual(ours, { values: theirs, errors: [] });
      else assert.notEqual(ours.errors.length, 0);
    },
  ],
  'parseJsonArray with a path, against JSON.parse': [
    fc.tuple(fc.jsonValue({ maxDepth: 2 }), damagedJson).map(([other, text]) => {
      const before = Buffer.from(JSON.stringify(other)).toString();
      return `{"x":${before},"a":[${before},${text}],"z":${before}}`;
    }),
    (text, cuts) => {
      const ours = readSteadily(Buffer.from(text), cuts, parseJsonArray({ path: 'a.1', bigint: false }));
      const theirs = unlessThrown(() => (JSON.parse(text) as { a: unknown[] }).a[1]);
      if (Array.isArray(theirs)) assert.deepEqual(ours, { values: theirs, errors: [] });
      else if (theirs !== undefined) assert.notEqual(ours.errors.length, 0);
    },
  ],
  'parseJsonValues, against JSON.parse': [
    fc.oneof(damagedJson, jsonSoup),
    (text, cuts) => {
      readSteadily(Buffer.from(text), cuts, parseJsonValues({ maxLength: 6 }));
      const ours = readSteadily(Buffer.from(`${text} ${text}`), cuts, parseJsonValues({ bigint: false }));
      const theirs = unlessThrown((): unknown[] => [JSON.parse(text), JSON.parse(text)]);
      if (theirs !== undefined) assert.deepEqual(ours, { values: theirs, errors: [] });
    },
  ],
  parseSse: [
    sseSoup,
    (text, cuts) => {
      for (const options of [{}, { maxLength: 7 }]) readSteadily(Buffer.from(text), cuts, parseSse(options));
    },
  ],
  'parseJsonLines, against JSON.parse': [
    jsonSoup,
    (text, cuts) => {
      const { values, errors } = readSteadily(Buffer.from(text), cuts, parseJsonLines());
      // After a line that opens a value, an indented one is refused as a part of it.
      if (/[[{]\s*[\r\n]/.test(text)) return;
      const lines = text.split(/[\r\n]/).filter((line) => line.trim() !== '');
      const theirs = lines.flatMap((line) => unlessThrown((): unknown[] => [JSON.parse(line)]) ?? []);
      assert.deepEqual([values, errors.length], [theirs, lines.length - theirs.length]);
    },
  ],
  'the decoder, on any bytes': [
    soupOf('61', '00', '0a', 'ff', 'fe', 'efbbbf', 'c3', 'a9', 'e282ac', 'f09f', '9880', 'd8', 'dc'),
    (hex, cuts) => {
      const { values } = readSteadily(Buffer.from(hex, 'hex'), cuts, (source) => source.chars());
      assert.ok(!values.includes('\ufffd'));
    },
  ],
};

for (const [title, [inputs, check]] of Object.entries(checks)) {
  const outcome = fc.check(fc.property(inputs, fc.array(fc.nat(), { maxLength: 8 }), check), {
    numRuns,
    seed,
  });
  if (outcome.failed) console.error(fc.defaultReportMessage(outcome), outcome.errorInstance);
  report(`${title}: ${outcome.numRuns} runs from seed ${seed}`, !outcome.failed);
}
