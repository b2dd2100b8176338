import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test, { type ExecutionContext } from 'ava';

const ROOT = path.join(__dirname, '..', '..');

/** Runs `npm start` as a user standing in `cwd` would. */
function start(cwd: string, ...parameters: string[]) {
  const { status, stdout, stderr } = spawnSync(
    'npm',
    ['start', '--silent', '--prefix', ROOT, ...parameters],
    {
      cwd,
      encoding: 'utf8',
    },
  );
  const rows = stdout.split('\n').flatMap((line) => /^(.*?) +(\d+)$/.exec(line)?.slice(1).join(' ') ?? []);
  return { status, stdout, rows, complaints: stderr.split('\n').slice(0, -1).sort() };
}

/** A folder with a package.json in each of these subfolders. */
function makeTree(t: ExecutionContext, manifests: Record<string, unknown>): string {
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'strath-survey-')));
  t.teardown(() => rmSync(root, { recursive: true }));
  for (const [name, manifest] of Object.entries(manifests)) {
    mkdirSync(path.join(root, name), { recursive: true });
    const text = typeof manifest === 'string' ? manifest : JSON.stringify(manifest);
    writeFileSync(path.join(root, name, 'package.json'), text);
  }
  return root;
}

test('prints both tables for a folder named from where the user stands', (t) => {
  const root = makeTree(t, {
    'my tree/a': { name: 'a', license: 'MIT', dependencies: { left: '1', pad: '1' } },
    'my tree/a/esm': { type: 'module' },
    'my tree/a/node_modules/b': { name: 'b', license: 'ISC', dependencies: { pad: '2' } },
    'my tree/@scope/c': { name: '@scope/c', license: 'MIT' },
    elsewhere: { name: 'd', license: 'GPL-3.0' },
  });
  const { status, stdout, complaints } = start(root, 'my tree');
  t.deepEqual([status, complaints], [0, []]);
  t.regex(stdout, /\nBottleneck: [\w ]+, busy for \d+% of \d+ ms\n$/);
  t.deepEqual(stdout.replace(/Bottleneck.*\n$/, '').split('\n'), [
    `Packages in ${root}/my tree: 3`,
    '',
    'Licence  Packages',
    '───────  ────────',
    'MIT             2',
    'ISC             1',
    '',
    'Most depended on  Dependents',
    '────────────────  ──────────',
    'pad                        2',
    'left                       1',
    '',
    '',
  ]);
});

test('surveys the installed node_modules by default', (t) => {
  const { status, rows } = start(tmpdir());
  t.is(status, 0);
  t.regex(rows[0] ?? '', /node_modules: \d{3,}$/);
  t.regex(rows[1] ?? '', /^MIT \d{3,}$/);
});

test('names each unreadable or broken file, and goes on', (t) => {
  const root = makeTree(t, {
    cut: '{"name":\n',
    empty: '',
    list: [],
    nothing: null,
    whole: { license: 'MIT' },
  });
  mkdirSync(path.join(root, 'dangling'));
  symlinkSync('gone', path.join(root, 'dangling', 'package.json'));
  const { status, rows, complaints } = start(root, root);
  t.is(status, 0);
  t.deepEqual(rows.slice(1), ['MIT 1']);
  t.deepEqual(complaints, [
    `Skipped ${root}/cut/package.json: Unexpected end of JSON input`,
    `Skipped ${root}/dangling/package.json: no such file or directory`,
    `Skipped ${root}/empty/package.json: Unexpected end of JSON input`,
    `Skipped ${root}/list/package.json: it holds no JSON object`,
    `Skipped ${root}/nothing/package.json: it holds no JSON object`,
  ]);
});

test('copes with old, odd and looping packages', (t) => {
  const root = makeTree(t, {
    marked: '\uFEFF{"license": "MIT", "dependencies": {"__proto__": "1"}}',
    old: { license: { type: 'MIT' }, dependencies: ['no', 'object'] },
    older: { name: 'older', licenses: [{ type: 'MIT' }, { type: 'GPL-2.0' }] },
    unlicensed: { name: 'unlicensed', license: 7 },
    unruly: { license: 'X\n\u001B[2J' },
  });
  symlinkSync('..', path.join(root, 'old', 'loop'));
  const { rows, complaints } = start(root, '.');
  t.deepEqual(complaints, []);
  t.deepEqual(rows.slice(1), ['MIT 2', '(none) 1', 'MIT OR GPL-2.0 1', 'X  [2J 1', '__proto__ 1']);
});

test('a missing folder, or a file, gets one line and a non-zero exit', (t) => {
  const root = makeTree(t, { '.': {} });
  for (const [name, reason] of Object.entries({
    missing: 'no such file or directory',
    'package.json': 'not a directory',
  })) {
    const complaints = [`Cannot survey ${root}/${name}: ${reason}`];
    t.like(start(root, name), { status: 1, stdout: '', complaints });
  }
});
