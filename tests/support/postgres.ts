import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { findProgram, testWith } from './programs';
import { onFreePort, untilReady } from './servers';

/** Debian keeps the server's programs off the `PATH`, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql';

function findPostgres(name: string): string | undefined {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  return (
    versions.map((version) => path.join(DEBIAN, version, 'bin', name)).find(existsSync) ?? findProgram(name)
  );
}

/** For a test that needs PostgreSQL. Without it the test is skipped, and in CI it fails. */
export const testWithPostgres = testWith('PostgreSQL', findPostgres('initdb') !== undefined);

/** PostgreSQL refuses to run as root. */
function serverUser(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

/** Starts a server of a test's own, on a free loopback port and in a folder that `stop` deletes. */
export async function startPostgres(): Promise<{ url: string; stop: () => Promise<void> }> {
  const [folder, user] = [mkdtempSync(path.join(tmpdir(), 'strath-postgres-')), serverUser()];
  const options = { ...user, cwd: folder };
  let child: ChildProcess | undefined;
  const cleanUp = () => {
    child?.kill('SIGQUIT');
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  const stop = async () => {
    if (child?.kill('SIGQUIT') === true) await once(child, 'exit');
    process.off('exit', cleanUp);
    cleanUp();
  };
  process.on('exit', cleanUp);
  if (user !== undefined) chownSync(folder, user.uid, user.gid);
  const setUp = ['--username=strath', '--auth=trust', '--encoding=UTF8', '--no-locale', '--no-sync'];
  await promisify(execFile)(findPostgres('initdb') as string, [...setUp, folder], options);
  const launch = (port: number) => {
    const place = ['-D', folder, '-h', '127.0.0.1', '-p', String(port), '-k', ''];
    child = spawn(findPostgres('postgres') as string, place, {
      ...options,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    return untilReady(child);
  };
  return { url: `postgres://strath@127.0.0.1:${await onFreePort(launch, stop)}/postgres`, stop };
}
