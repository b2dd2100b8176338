// Runs ava on another version of Node: `scripts/test-on-node.ts VERSION [ava's arguments]`.
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { report, ROOT, succeeds, tool } from './support/commands';

const [version = 'latest', ...parameters] = process.argv.slice(2);
const node = tool('node', version);
// The programs that tests start by name get this Node too.
process.env.PATH = [path.dirname(node), process.env.PATH].join(path.delimiter);
report(
  `the tests on Node ${execFileSync(node, ['--version'], { encoding: 'utf8' }).trim()}`,
  succeeds(node, [path.join(ROOT, 'node_modules', '.bin', 'ava'), ...parameters]),
);
