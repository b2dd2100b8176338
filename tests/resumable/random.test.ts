// To search further: SEED=7 RUNS=300 npx ava tests/resumable/random.test.ts
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import { resumable } from '../../source/node';
import { boom } from '../support';
import { seeded } from '../support/properties';
import { LIBRARY, memoryStore, place, randomJob, randomOf, unbrokenOutputs } from './support';

function seeds(runs: number) {
  const { seed, numRuns } = seeded(runs);
  const random = randomOf(seed);
  return Array.from({ length: numRuns }, () => random(2 ** 30));
}

test.serial('jobs that are killed again and again write the bytes of an unbroken run', async (t) => {
  const kills = new Map<string, number>();
  for (const seed of seeds(3)) {
    t.timeout(180_000);
    const { expected, plan } = await unbrokenOutputs(seed);
    const { folder, outputs } = place();
    const random = randomOf(seed);
    for (let run = 0, isKilled = true; isKilled; run++) {
      const step = run < 4 ? 1 + random(200) : 0;
      const program = [path.join(__dirname, 'killed-job.js'), seed, folder, step].map(String);
      const { signal, status, stdout, stderr } = spawnSync(process.execPath, program, { encoding: 'utf8' });
      isKilled = signal === 'SIGKILL';
      t.true(isKilled || status === 0, stderr);
      const where = stdout.replace(/ .*\.out$/, ' output').replace(/ (?!state|output).*/, ' other');
      if (isKilled) kills.set(where, (kills.get(where) ?? 0) + 1);
    }
    t.deepEqual(outputs(), expected, `job ${seed}: ${plan.join(' ')}`);
    t.deepEqual(
      readdirSync(folder).filter((name) => !name.endsWith('.out')),
      ['state'],
    );
  }
  t.true([...kills.keys()].some((where) => where.endsWith('state.draft')));
  if (process.env.RUNS !== undefined) t.log(Object.fromEntries(kills));
});

test.serial(
  'jobs that are stopped, cancelled or fail to save write the bytes of an unbroken run',
  async (t) => {
    for (const seed of seeds(15)) {
      t.timeout(180_000);
      const { expected, plan } = await unbrokenOutputs(seed);
      const { folder, outputs } = place();
      const random = randomOf(seed);
      const store = memoryStore();
      for (let run = 0; run <= 5; run++) {
        const [stopper, aborter] = [new AbortController(), new AbortController()];
        const way = run === 5 ? 'finish' : ['stop', 'abort', 'fail'][random(3)];
        let left = 1 + random(run * 12 + 8);
        store.savesLeft = way === 'fail' ? random(3) : Infinity;
        const { options } = randomJob(LIBRARY, seed, folder, () => {
          if (--left === 0 && way === 'stop') stopper.abort();
          if (left === 0 && way === 'abort') aborter.abort(boom);
        });
        await resumable({ ...options, store, stop: stopper.signal })
          .done({ signal: aborter.signal })
          .catch((error: unknown) => t.is(error, boom, `job ${seed}: ${plan.join(' ')}`));
      }
      t.deepEqual(outputs(), expected, `job ${seed}: ${plan.join(' ')}`);
    }
  },
);
