// A user's program, which scripts/check-package.ts bundles for Node with no optional peer installed.
import assert from 'node:assert/strict';
import _ from 'strath';
import { parseCsv } from 'strath/formats';
import { map, pipe } from 'strath/lean';
import { exec } from 'strath/node';

const lines = pipe(
  ['b,2', 'a,1'],
  map((line) => `${line}\n`),
);
assert.equal(_(lines), lines);

lines
  .through(exec('sort', []))
  .prepend('name,count\n')
  .through(parseCsv())
  .pluck('name')
  .toArray((names) => {
    assert.deepEqual(names, ['a', 'b']);
    console.log('passed');
  });
