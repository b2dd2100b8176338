// Runs the tests of `strath/bullmq` and `mapThreads` on older peers than the lockfile has:
// `npm run test:peers -- [oldest|previous] [ava's arguments]`.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { installInto, report, ROOT, succeeds } from './support/commands';

const SETS: Record<string, Record<string, string>> = {
  oldest: { bullmq: '5.0.0', ioredis: '5.0.0', piscina: '4.1.0' },
  previous: { bullmq: '5', ioredis: '5', piscina: '4' },
};

// The released version is left out, as it does not claim to work on these.
const FILES = ['tests/bullmq/*.test.ts', '!tests/bullmq/released.test.ts', 'tests/node/threads.test.ts'];

const [chosen, ...parameters] = process.argv.slice(2);
const hook = path.join(__dirname, 'support', 'other-peers.js');
process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(hook)}`;

for (const name of chosen === undefined ? Object.keys(SETS) : [chosen]) {
  const peers = SETS[name];
  if (peers === undefined) throw new Error(`Name one of: ${Object.keys(SETS).join(', ')}`);
  const folder = (process.env.PEERS_FOLDER = path.join(ROOT, 'node_modules', '.cache', 'peers', name));
  if (!existsSync(path.join(folder, 'node_modules', 'piscina'))) installInto(folder, peers);
  const loaded = execFileSync(process.execPath, ['-p', "require.resolve('bullmq')"], { encoding: 'utf8' });
  if (!loaded.startsWith(folder)) throw new Error(`The tests would run on ${loaded}`);
  const title = Object.entries(peers).map((peer) => peer.join(' '));
  report(title.join(', '), succeeds('npx', ['ava', ...(parameters.length > 0 ? parameters : FILES)]));
}
