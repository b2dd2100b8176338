// Runs `npm start` on a bare clone of the last commit, and fails if that installs more packages than a budget.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { report, ROOT, succeeds } from './support/commands';

const BUDGET = 60;

const clone = mkdtempSync(path.join(tmpdir(), 'strath-first-run-'));

function packagesIn(lockfile: string): { resolved?: string }[] {
  const text = readFileSync(path.join(clone, lockfile), 'utf8');
  return Object.values((JSON.parse(text) as { packages: Record<string, { resolved?: string }> }).packages);
}

try {
  execFileSync('git', ['-c', 'advice.detachedHead=false', 'clone', '--quiet', ROOT, clone]);
  for (const lockfile of ['package-lock.json', 'benchmarks/package-lock.json'])
    report(
      `${lockfile} names no host`,
      !packagesIn(lockfile).some(({ resolved }) => resolved?.includes('://')),
    );

  report('npm start, on a bare clone', succeeds('npm', ['start', '--silent'], clone));
  const { length } = packagesIn('node_modules/.package-lock.json');
  report(`it installed ${length} packages; the budget is ${BUDGET}`, length <= BUDGET);
} finally {
  rmSync(clone, { recursive: true, force: true });
}
