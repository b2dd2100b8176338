import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, rmdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { strathError } from '../../support/errors';
import { ignore } from '../../support/guards';
import { startOf } from '../processes';
import { codeOf, onDisk } from './errors';

// A lock is a folder. Each process that wants it puts in an empty file that is named after itself, and then looks
// for others. Of two that come together at least one sees the other, and a dead one's claim needs no taking over.

/** Two that come together may both step back, so each tries again. */
const TRIES = 4;

/** Takes the lock of a store, and gives the function that frees it. */
export async function lock(store: string): Promise<() => Promise<void>> {
  const folder = `${store}.lock`;
  const own = `${process.pid}_${startOf(process.pid) ?? ''}_${randomUUID()}`;
  const unlock = async (): Promise<void> => {
    await rm(join(folder, own), { force: true });
    await rmdir(folder).catch(ignore);
  };
  for (let tries = 1; ; tries++) {
    const rival = await onDisk(folder, () => claim(folder, own));
    if (rival === undefined) return unlock;
    await unlock();
    if (tries === TRIES)
      throw strathError('LOCKED', `resumable: process ${parseInt(rival)} is running the job of ${store}.`);
  }
}

/** Gives the claim of another live process, if there is one. */
async function claim(folder: string, own: string): Promise<string | undefined> {
  for (let isClaimed = false, tries = 1; !isClaimed; tries++) {
    await mkdir(folder, 0o700).catch((error: unknown) => {
      if (codeOf(error) !== 'EEXIST') throw error;
    });
    try {
      await writeFile(join(folder, own), '');
      isClaimed = true;
    } catch (error) {
      // One that has just left may have removed the folder.
      if (codeOf(error) !== 'ENOENT' || tries === TRIES) throw error;
    }
  }
  const others = (await readdir(folder)).filter((name) => name !== own && /^[1-9]\d*_\d*_/.test(name));
  const rival = others.find(isAlive);
  if (rival === undefined) for (const name of others) await rm(join(folder, name), { force: true });
  return rival;
}

/** Where the system says when a process started, that tells it from a later one with the same number. */
function isAlive(name: string): boolean {
  const [pid, started] = name.split('_');
  try {
    process.kill(Number(pid), 0);
  } catch (error) {
    if (codeOf(error) !== 'EPERM') return false;
    // Another user's process may be hidden.
    if (startOf(Number(pid)) === undefined) return true;
  }
  return started === '' || startOf(Number(pid)) === started;
}
