// Released versions, built from this repository's history.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { buildSync } from 'esbuild';

export const RELEASES = { '0.1.0': '9f964e7', '0.2.0': '6ea95f7' };

/** False in a shallow clone. */
export const hasCommit = (commit: string) => spawnSync('git', ['cat-file', '-e', commit]).status === 0;

/** The exports of an entry, and the main one as `_`. `alias` has files that stand in for packages. */
export function buildRelease(commit: string, entry: string, alias: Record<string, string> = {}): unknown {
  // Under node_modules, so that it finds the peers.
  const cache = path.resolve('node_modules', '.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(path.join(cache, 'release-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const archive = execFileSync('git', ['archive', commit, 'source', 'tsconfig.json'], {
    maxBuffer: Infinity,
  });
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  const outfile = path.join(folder, 'release.cjs');
  const contents = `module.exports = { ...require('./source/${entry}'), _: require('./source') };`;
  buildSync({
    stdin: { contents, resolveDir: folder },
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    alias,
    tsconfig: path.join(folder, 'tsconfig.json'),
  });
  return createRequire(__filename)(outfile);
}
