// Version 0.1.0, built from this repository's history, on one end of a queue and today's source on the other.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import test from 'ava';
import { buildSync } from 'esbuild';
import * as current from '../../source/bullmq';
import { _, range } from '../support';
import { QUEUE, testOnRedis } from './support';

const RELEASE = '9f964e7';

type Build = typeof current & { _: typeof _ };

function buildRelease(): Build {
  // Under node_modules, so that it finds the peers.
  const cache = path.resolve('node_modules', '.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(path.join(cache, 'release-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const archive = execFileSync('git', ['archive', RELEASE, 'source', 'tsconfig.json'], {
    maxBuffer: Infinity,
  });
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  const outfile = path.join(folder, 'release.cjs');
  const contents = "module.exports = { ...require('./source/bullmq'), _: require('./source') };";
  buildSync({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    tsconfig: path.join(folder, 'tsconfig.json'),
  });
  return createRequire(__filename)(outfile) as Build;
}

/** Fails once for every thousandth number, and always for 7. Its last results are large. */
function flakyWork() {
  const tried = new Set<number>();
  return (n: number) => {
    if (n === 7) throw Object.assign(new AggregateError([1], 'seven'), { code: 'SEVEN' });
    if (n % 1000 === 0 && tried.size < tried.add(n).size) throw new Error('not yet');
    return resultOf(n);
  };
}

const resultOf = (n: number) => (n === 3 ? undefined : [n, 'x'.repeat(n < 5000 ? 0 : 5000)]);

if (spawnSync('git', ['cat-file', '-e', RELEASE]).status === 0) {
  const builds = { released: buildRelease(), current: { ...current, _ } };
  const pairs = [
    ['released', ['current']],
    ['current', ['released']],
    ['released', ['released', 'current']],
    ['current', ['released', 'current']],
  ] as const;
  for (const [producer, workers] of pairs) {
    testOnRedis(`a ${producer} producer works with ${workers.join(' and ')} workers`, async (t, bench) => {
      const { connection } = bench;
      const work = flakyWork();
      const servers = workers.map((name) => builds[name].serve(QUEUE, work, { connection }));
      for (const server of servers) t.teardown(() => server.close());
      const { _: from, distribute } = builds[producer];
      const results = await from(range(6000))
        .through(distribute(QUEUE, { connection, attempts: 2, maxInFlight: 4 }))
        .errors((error, push) => push(null, `${String(error)} ${String(Reflect.get(error, 'code'))}`))
        .toArray();
      t.deepEqual(
        results,
        range(6000).map((n) => (n === 7 ? 'AggregateError: seven SEVEN' : resultOf(n))),
      );
      t.deepEqual(await bench.leftovers(), []);
    });
  }
} else test.skip(`old and new ends work together (this clone lacks commit ${RELEASE})`, (t) => t.fail());
