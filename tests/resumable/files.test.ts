import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import { resumable, type ResumableJob, type StateStore } from '../../source/node';
import { startNode } from '../node/support';
import { _, boom, fail, range } from '../support';
import { gate, until } from '../support/edges';
import { testWith } from '../support/programs';
import { memoryStore, place } from './support';

const ENTRY = JSON.stringify(path.join(__dirname, '../../dist/node'));
const same = <T>(stream: _.Stream<T>) => stream;

/** Runs a job that calls `act` with each of 0 to `count`, and saves at every second. */
const run = (
  store: string | StateStore,
  count: number,
  act: (number: number, job: ResumableJob) => unknown,
) =>
  resumable({
    store,
    every: 2,
    source: () => range(count),
    steps: (numbers, job) => numbers.tapAsync((number) => act(number, job)),
  }).done();

test('the first write empties a file, by whatever name, and text and bytes keep their order', async (t) => {
  const { at, folder, read } = place();
  writeFileSync(at('out'), 'old');
  const names = [at('out'), pathToFileURL(at('out')), `${folder}/./out`, path.relative('.', at('out'))];
  const bytes = new Uint8Array(1);
  await run(at('state'), 4, (number, job) => {
    void job.write(names[number] as string, 'é');
    void job.write(names[number] as string, bytes.fill(48 + number));
    bytes.fill(0);
  });
  t.is(read('out'), 'é0é1é2é3');
});

test('halves of a character are never joined, as a save may come between them', async (t) => {
  const { at, read } = place();
  await run(memoryStore(), 2, (number, job) => job.write(at('out'), '😀'.charAt(number)));
  t.is(read('out'), '\ufffd\ufffd');
});

test('what a save counts is in the files before it', async (t) => {
  const { at, read } = place();
  const seen: string[] = [];
  const store = { load: () => undefined, save: () => seen.push(read('out')) };
  await run(store, 5, (number, job) => void job.write(at('out'), String(number)));
  t.deepEqual(seen, ['01', '0123', '01234']);
});

for (const kind of ['path', 'object']) {
  test(`a file that was begun after the last save is emptied, with a store that is a ${kind}`, async (t) => {
    const { at, outputs } = place();
    const store = kind === 'path' ? at('state') : memoryStore();
    const failing = run(store, 4, (number, job) => {
      void job.write(at(number < 2 ? 'early.out' : 'late.out'), String(number));
      if (number === 3) fail();
    });
    await t.throwsAsync(failing, { is: boom });
    t.deepEqual(outputs(), { 'early.out': '01', 'late.out': '23' });
    await run(store, 4, () => {});
    t.deepEqual(outputs(), { 'early.out': '01', 'late.out': '' });
  });
}

test('a journal that outlasts the last save is removed, and empties nothing', async (t) => {
  const { at, contents } = place();
  const job = () => run(at('state'), 1, (_number, { write }) => write(at('out'), 'x'));
  await job();
  const finished = contents();
  writeFileSync(at('state.journal'), `${at('out')}\0`);
  await job();
  t.deepEqual(contents(), finished);
});

test('writes that are awaited hold the job back', async (t) => {
  const { at } = place();
  const chunk = Buffer.alloc(2 ** 18);
  let most = 0;
  await resumable({
    store: memoryStore(),
    source: () => range(24),
    steps: (numbers, job) =>
      numbers.tapAsync((number) => {
        most = Math.max(
          most,
          number * chunk.length - (statSync(at('out'), { throwIfNoEntry: false })?.size ?? 0),
        );
        return job.write(at('out'), chunk);
      }),
  }).done();
  t.true(most <= 2 ** 20, `${most} bytes were waiting`);
  t.is(statSync(at('out')).size, 24 * chunk.length);
});

test('a file that something else changes is found out before the next save', async (t) => {
  const { at } = place();
  const job = run(at('state'), 6, (number, { write }) => {
    if (number === 2) appendFileSync(at('out'), 'x');
    return write(at('out'), String(number));
  });
  await t.throwsAsync(job, { code: 'STRATH_STATE_MISMATCH', message: /5 bytes, but the job has written 4/ });
});

test('wrong arguments throw, and a write after the end rejects', async (t) => {
  const { at } = place();
  let kept!: ResumableJob;
  await run(at('state'), 1, (_number, job) => (kept = job));
  const invalid = { code: 'STRATH_INVALID_ARGUMENT' };
  t.throws(() => kept.write('', 'text'), invalid);
  t.throws(() => kept.write(at('out'), 1 as never), invalid);
  t.throws(() => kept.write(at('state'), 'text'), invalid);
  t.throws(() => kept.state('count', 0 as never), invalid);
  await t.throwsAsync(kept.write(at('out'), 'text'), { code: 'STRATH_AFTER_NIL' });
  t.false(existsSync(at('out')));
});

test('the store is for its owner alone, and nothing is left beside it', async (t) => {
  const { at, folder } = place();
  writeFileSync(at('state.draft'), 'left by a crash', { mode: 0o666 });
  await run(at('state'), 3, (_number, job) => job.write(at('out'), 'x'));
  t.is(statSync(at('state')).mode & 0o777, 0o600);
  t.deepEqual(readdirSync(folder), ['out', 'state']);
});

test('a store that fails gives its error, and nothing is lost', async (t) => {
  const { at, read } = place();
  const store = memoryStore(1);
  const job = (given: StateStore) => run(given, 6, (number, { write }) => write(at('out'), String(number)));
  await t.throwsAsync(job(store), { is: boom });
  await t.throwsAsync(job({ load: () => Promise.reject(boom), save: () => t.fail() }), { is: boom });
  t.is(read('out'), '0123');
  store.savesLeft = Infinity;
  await job(store);
  t.is(read('out'), '012345');
});

test('a store or a file in a missing folder is named', async (t) => {
  const { at } = place();
  const refusal = { code: 'STRATH_DISK_FAILED', message: /cannot use .*missing/ };
  await t.throwsAsync(run(at('missing/state'), 1, fail), refusal);
  await t.throwsAsync(
    run(at('state'), 1, (_number, job) => job.write(at('missing/out'), 'x')),
    refusal,
  );
});

testWith('/dev/full', existsSync('/dev/full'))(
  'a full disk ends the job, and is no bad record',
  async (t) => {
    const { at, outputs } = place();
    const line = (number: number) => String(number).repeat(2 ** 19);
    const job = () =>
      resumable({
        store: at('state'),
        every: 2,
        source: () => range(6),
        steps: (numbers, { write }) =>
          numbers.tapAsync((n) => write(at(n < 2 ? 'a.out' : 'b.out'), line(n))).deadLetter(() => t.fail()),
      }).done();
    symlinkSync('/dev/full', at('b.out'));
    await t.throwsAsync(job(), { code: 'STRATH_DISK_FAILED', message: /the disk is full at .*b\.out/ });
    rmSync(at('b.out'));
    await job();
    const { 'a.out': a = '', 'b.out': b = '' } = outputs();
    t.true(a + b === range(6).map(line).join(''));
  },
);

/** Runs a script in a folder, under one of the shell's limits. */
const runLimited = (folder: string, limit: string, script: string) =>
  spawnSync('sh', ['-c', `ulimit ${limit} && exec "$@"`, 'sh', process.execPath, '-e', script], {
    cwd: folder,
    encoding: 'utf8',
  });

for (const [grows, steps] of Object.entries({
  out: `rows.tapAsync((row) => job.write('out', row))`,
  state: `rows.collect().tapAsync((all) => job.write('out', all.join('')))`,
})) {
  testWith('sh')(`a write to ${grows} that runs out of room half way loses nothing`, (t) => {
    const { folder, read } = place();
    const rows = range(30).map((number) => `${String(number).repeat(100)}\n`);
    const script = `let count = 0;
      require(${ENTRY})
        .resumable({ store: 'state', every: 4, source: () => ${JSON.stringify(rows)},
          steps: (all, job) => { const rows = all.tap(() => count++); return ${steps}; } })
        .done()
        .then(() => console.log(count), (error) => console.log(error.code, error.message));`;
    t.regex(
      runLimited(folder, '-f 4', script).stdout,
      new RegExp(`^STRATH_DISK_FAILED .*/${grows} \\(EFBIG`),
    );
    t.true(Number(runLimited(folder, '-f unlimited', script).stdout) < rows.length, 'it goes on from a save');
    t.is(read('out'), rows.join(''));
  });
}

testWith('sh')('a job may have more files than descriptors', (t) => {
  const { folder, outputs } = place();
  const script = `require(${ENTRY})
    .resumable({ store: 'state', every: 100, source: () => Array(200).keys(),
      steps: (all, job) => all.tapAsync((number) => job.write((number % 100) + '.out', number + ',')) })
    .done();`;
  t.is(runLimited(folder, '-n 48', script).stderr, '');
  t.deepEqual(outputs(), Object.fromEntries(range(100).map((n) => [`${n}.out`, `${n},${n + 100},`])));
});

test('a job is locked while its process lives, and no longer', async (t) => {
  const { at } = place();
  const script = `setInterval(() => {}, 1000);
    require(${ENTRY})
      .resumable({ store: ${JSON.stringify(at('state'))}, source: () => new Promise(() => console.log('running')),
        steps: (all) => all })
      .done();`;
  const { child, output, exited } = startNode(t, ['-e', script]);
  t.true(await until(() => output.includes('running')));
  const job = () => resumable({ store: at('state'), source: () => [1], steps: same }).toArray();
  await t.throwsAsync(job(), {
    code: 'STRATH_LOCKED',
    message: new RegExp(`process ${child.pid} is running`),
  });
  child.kill('SIGKILL');
  await exited;
  t.deepEqual(await job(), [1]);
});

test('of jobs that start together in one process, no two run', async (t) => {
  const { at } = place();
  const end = gate<number>();
  const fates: unknown[] = [];
  let started = 0;
  const jobs = range(4).map(() =>
    resumable({ store: at('state'), source: () => (started++, end.promise), steps: same })
      .done()
      .catch((error: unknown) => fates.push((error as { code: string }).code)),
  );
  t.true(await until(() => fates.length + started === 4));
  end.open(1);
  await Promise.all(jobs);
  t.true(started <= 1);
  t.deepEqual(new Set(fates), new Set(['STRATH_LOCKED']));
});

testWith('/proc', existsSync('/proc/self/stat'))(
  'the lock of an earlier process with this number is void',
  async (t) => {
    const { at } = place();
    mkdirSync(at('state.lock'));
    writeFileSync(at(`state.lock/${process.pid}_1_earlier`), '');
    await run(at('state'), 1, () => t.pass());
    t.false(existsSync(at('state.lock')));
  },
);
