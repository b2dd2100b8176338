import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';

/** In bytes: a tenth of a byte for each of ten million items. */
const FLAT = 1_000_000;

async function longRun(shape: string, count: number) {
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=64',
    '--expose-gc',
    path.join(__dirname, 'long-run.js'),
    shape,
    String(count),
  ]);
  return JSON.parse(stdout) as { received: number; sum: number; growth: number };
}

for (const shape of [
  'fork, parallel and merge',
  'parallel, over a few long streams',
  'merge, over a few long streams',
]) {
  test.serial(`memory stays flat over ten million items through ${shape}`, async (t) => {
    const count = 10_000_000;
    const { received, sum, growth } = await longRun(shape, count);
    t.deepEqual([received, sum], [count, (count * (count - 1)) / 2]);
    t.true(growth < FLAT, `the heap grew by ${growth} bytes`);
  });
}

test('the measure sees a heap that grows', async (t) => {
  const { growth } = await longRun('an observer that nobody reads', 200_000);
  t.true(growth > FLAT, `the heap grew by ${growth} bytes`);
});
