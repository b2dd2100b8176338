import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import test from 'ava';
import { methods, aliases } from '../../source/generated/catalogue';
import { brokenLaws, type Subjects } from '../support/law-kit';

/** The methods that make no stream of a stream, so that the laws have nothing to read. */
const NOT_OPERATORS = [
  ...['apply', 'done', 'forEach', 'pull', 'read', 'subscribe', 'toArray', 'toArraySync', 'toCallback'],
  ...[
    'toIterator',
    'toPromise',
    'isPaused',
    'keepOpen',
    'unpipe',
    'unshift',
    'wrap',
    'writeAsync',
    'writeError',
  ],
];

const load = createRequire(__filename) as (name: string) => { subjects: Subjects };
const subjects = readdirSync(__dirname)
  .filter((name) => !name.endsWith('.test.ts'))
  .flatMap((name) => Object.entries(load(`./${name}`).subjects));

test('every operator is in the kit', (t) => {
  const known = new Set([...NOT_OPERATORS, ...subjects.map(([name]) => name)]);
  t.deepEqual(
    Object.keys({ ...methods, ...aliases }).filter((name) => !known.has(name)),
    [],
  );
});

for (const [name, uses] of subjects) {
  for (const [index, use] of [uses].flat().entries()) {
    test.serial(`${name} keeps the laws (${index + 1})`, async (t) => {
      t.deepEqual(await brokenLaws(use), []);
    });
  }
}
