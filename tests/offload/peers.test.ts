import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import test from 'ava';
import { loadPeers } from '../../source/offload/peers';
import { fail } from '../support';

const load = (name: string) => () => createRequire(__filename)(name) as unknown;
const peer = (name: string, readVersion: () => string = fail) => ({ name, oldest: '5.2.0', readVersion });

test('a missing peer is an error with the command that installs it', (t) => {
  t.throws(() => loadPeers('job', [peer('ava'), peer('strath-absent')], load('strath-absent')), {
    code: 'STRATH_MISSING_PEER',
    message:
      'job needs the package strath-absent, which is not installed. Run: npm install ava strath-absent',
  });
  t.throws(() => loadPeers('job', [peer('ava')], load('strath-absent')), { code: 'MODULE_NOT_FOUND' });
});

test('a peer that is too old is an error that names both versions', (t) => {
  const use = (version: string) => () => loadPeers('job', [peer('queue', () => version)], () => 'loaded');
  t.throws(use('4.18.3'), {
    code: 'STRATH_OLD_PEER',
    message: 'job needs queue 5.2.0 or newer, and 4.18.3 is installed. Run: npm install queue@latest',
  });
  t.throws(use('5.1.9'), { code: 'STRATH_OLD_PEER' });
  for (const version of ['5.2.0', '5.10.0', '10.0.0', '6.0.0-beta.1']) t.is(use(version)(), 'loaded');
});

test('no version of a peer stands in the way of installing', (t) => {
  const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as {
    peerDependencies: object;
  };
  t.deepEqual(new Set(Object.values(peerDependencies)), new Set(['*']));
});
