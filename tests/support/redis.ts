import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onFreePort, untilReady } from './servers';

/** A `redis-server` of a test's own, on a free loopback port and in a folder of its own. */
export interface RedisServer {
  readonly url: string;
  readonly port: number;
  /** Kills the server, and keeps its files. */
  crash(): Promise<void>;
  /** Starts a crashed server again, on the same port. */
  restart(): Promise<void>;
  /** Kills the server, and deletes its files. */
  stop(): Promise<void>;
}

/** Whether `redis-server` is installed. If not, says that `what` is skipped; in CI that throws. */
export function hasRedis(what: string): boolean {
  if (spawnSync('redis-server', ['--version']).status === 0) return true;
  if (process.env.CI === 'true') throw new Error(`redis-server is not installed, and ${what} need it`);
  console.warn(`Skipped ${what}: redis-server is not installed.`);
  return false;
}

/** Starts a server. `settings` are more of its arguments, such as `['--appendonly', 'yes']`. */
export async function startRedis(settings: string[] = []): Promise<RedisServer> {
  const folder = mkdtempSync(join(tmpdir(), 'strath-redis-'));
  let child: ChildProcess | undefined;
  const cleanUp = () => {
    child?.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  const launch = (port: number) => {
    const place = ['--bind', '127.0.0.1', '--port', String(port), '--dir', folder, '--save', ''];
    child = spawn('redis-server', [...place, ...settings], { stdio: ['ignore', 'pipe', 'ignore'] });
    return untilReady(child);
  };
  const crash = async () => {
    if (child?.kill('SIGKILL') === true) await once(child, 'exit');
  };
  const stop = async () => {
    await crash();
    process.off('exit', cleanUp);
    cleanUp();
  };
  process.on('exit', cleanUp);
  const port = await onFreePort(launch, stop);
  return { url: `redis://127.0.0.1:${port}`, port, crash, restart: () => launch(port), stop };
}
