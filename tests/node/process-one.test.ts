import { readdirSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { scratchFile, startNode, until } from './support';

/** Stands in for a container's main program, whose id is 1 and which cannot end itself by a signal. */
const PROGRAM = `
  process.kill = () => true;
  Object.defineProperty(process, 'pid', { value: 1 });
  const sort = require('strath/node').sortOnDisk((a, b) => a - b, { maxBytes: 1, directory: process.argv[1] });
  require('strath').interval(5).through(sort).done().catch(() => process.exit(1));`;

test('process 1 cleans up at a signal, and exits with 128 plus its number', async (t) => {
  const directory = path.dirname(scratchFile('marker', ''));
  for (const [signal, code] of [
    ['SIGTERM', 143],
    ['SIGINT', 130],
  ] as const) {
    const { child, exited } = startNode(t, ['-e', PROGRAM, directory]);
    await until(() => readdirSync(directory, { recursive: true }).length > 2);
    child.kill(signal);
    t.deepEqual(await exited, [code, null]);
    t.deepEqual(readdirSync(directory), ['marker']);
  }
});
