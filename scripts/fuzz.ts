// Feeds the scanners damaged CSV and JSON, cut at random: `npm run fuzz -- [runs] [seed]`.
// The result must not depend on the cuts, and must be that of csv-parse or JSON.parse where those have one.
import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import _ from '../source';
import { parseCsv, parseJsonArray, parseJsonLines } from '../source/formats';
import { report } from './support/commands';

type Read = (source: _.Stream<string | Uint8Array>) => _.Stream<unknown>;

const [numRuns = 5000, seed = 1] = process.argv.slice(2).map(Number);

const soupOf = (...tokens: string[]) => fc.string({ unit: fc.constantFrom(...tokens), maxLength: 24 });
const csvSoup = soupOf(
  'a',
  'a',
  '1',
  ',',
  ',',
  ';',
  '"',
  '""',
  '\n',
  '\n',
  '\r',
  '\r\n',
  ' ',
  '\t',
  'é',
  'sep=;\n',
);
const jsonSoup = soupOf('[', ']', '{', '}', ',', ':', '"', '"a"', '\\', '1', 'null', ' ', '\n', '\r', '😀');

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

const checks: Record<string, [fc.Arbitrary<string>, check: (text: string, cuts: number[]) => void]> = {
  'parseCsv, finding the layout': [
    csvSoup,
    (text, cuts) => {
      for (const options of [{}, { header: false }, { maxLength: 5 }])
        readSteadily(Buffer.from(text), cuts, parseCsv(options));
    },
  ],
  'parseCsv, against csv-parse': [
    csvSoup.filter((text) => !text.startsWith('sep=') && !text.startsWith('"sep=')),
    (text, cuts) => {
      const ours = readSteadily(Buffer.from(text), cuts, parseCsv({ header: false, delimiter: ',' }));
      const options = { record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true };
      const theirs = unlessThrown(() => parse(text, options));
      if (theirs === undefined) return;
      const filled = (rows: unknown[]) => rows.filter((row) => /[^ \t]/.test((row as string[]).join('')));
      assert.deepEqual([filled(ours.values), ours.errors], [filled(theirs), []]);
    },
  ],
  'parseJsonArray, against JSON.parse': [
    fc.oneof(
      damagedJson,
      jsonSoup.map((soup) => `[${soup}]`),
    ),
    (text, cuts) => {
      readSteadily(Buffer.from(text), cuts, parseJsonArray({ maxLength: 6 }));
      const ours = readSteadily(Buffer.from(text), cuts, parseJsonArray());
      const theirs = unlessThrown((): unknown => JSON.parse(text));
      if (Array.isArray(theirs)) assert.deepEqual(ours, { values: theirs, errors: [] });
      else assert.notEqual(ours.errors.length, 0);
    },
  ],
  'parseJsonLines, against JSON.parse': [
    jsonSoup,
    (text, cuts) => {
      const { values, errors } = readSteadily(Buffer.from(text), cuts, parseJsonLines());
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
