// A CSV file that a released version read right is read the same today.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { parseCsv } from '../../source/formats';
import { _ } from '../support';
import { DATA, hasData, testWithData } from '../support/data';
import { seeded } from '../support/properties';
import { buildRelease, hasCommit, RELEASES } from '../support/releases';
import { warningsOf } from './parts';
import { type Sample, tables } from './tables';

const current = { _, parseCsv };

const OPENINGS = [
  [],
  ['Stock'],
  ['Stock', ''],
  ['Sales, north region'],
  ['Sales, north region', ''],
  ['Figures for the board…'],
  ['Figures for the board…', '…'],
  ['Stock list', 'Printed on 2024-01-02', ''],
  ['# made by hand'],
  ['# draft', '# north, south'],
];

function isReadRight(build: typeof current, { text, rows }: Sample): boolean {
  const items = build
    ._([text])
    .through(build.parseCsv())
    .errors((error, push) => push(null, { error: error.message }))
    .toArraySync();
  return JSON.stringify(items) === JSON.stringify(rows);
}

/** The first lines of public tables, as they are and with a spaced header above a sparse row. */
function publicSamples(): Sample[] {
  const names = readdirSync(DATA).filter((name) => name.endsWith('.csv'));
  return names.flatMap((name) => {
    const [header = '', first = '', ...rest] = readFileSync(path.join(DATA, name), 'utf8').split(/\r?\n/, 20);
    const sparse = first.replace(/,[^,"]*$/, ',');
    return [
      [header, first],
      [header.replaceAll('"', '').replaceAll(',', ', '), sparse],
      [header, '', sparse],
    ].map((top) => {
      const text = [...top, ...rest].join('\n');
      const columns = (cells: string[]) => cells.map((cell) => cell.trim());
      return { text, rows: parse<object>(text, { columns, skipEmptyLines: true }) };
    });
  });
}

const published = hasData ? publicSamples() : [];
const samples = [...published, ...fc.sample(tables(OPENINGS), seeded(3000))];

testWithData('the files that are compared include public tables', (t) => {
  t.not(published.length, 0);
});

for (const [version, commit] of Object.entries(RELEASES)) {
  const title = `whatever ${version} read right is read the same`;
  if (!hasCommit(commit)) {
    test.skip(`${title} (this clone lacks commit ${commit})`, (t) => t.fail());
    continue;
  }
  test.serial(title, async (t) => {
    const alias = { papaparse: path.join(__dirname, 'field-parser.ts') };
    const released = buildRelease(commit, 'formats', alias) as typeof current;
    const promised = samples.filter((sample) => isReadRight(released, sample));
    t.true(promised.length > samples.length / 3, `only ${promised.length} files were compared`);
    await warningsOf(() => {
      const broken = promised.filter((sample) => !isReadRight(current, sample));
      t.deepEqual(
        broken.map(({ text }) => text),
        [],
      );
    });
  });
}
