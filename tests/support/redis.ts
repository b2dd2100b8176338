import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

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

/** A loopback port that nothing was listening on just now. */
export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Starts a server. `settings` are more of its arguments, such as `['--appendonly', 'yes']`. */
export async function startRedis(settings: string[] = []): Promise<RedisServer> {
  const folder = mkdtempSync(join(tmpdir(), 'strath-redis-'));
  let child: ChildProcess | undefined;
  let port = 0;
  const cleanUp = () => {
    child?.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  const launch = () => {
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
  // Another process may take the port between the probe and the start.
  for (let attempt = 1; ; attempt++) {
    port = await freePort();
    try {
      await launch();
      return { url: `redis://127.0.0.1:${port}`, port, crash, restart: launch, stop };
    } catch (error) {
      if (attempt < 3) continue;
      await stop();
      throw error;
    }
  }
}

function untilReady(child: ChildProcess): Promise<void> {
  return new Promise((resolve, reject) => {
    let log = '';
    child.stdout?.on('data', (chunk) => {
      log += String(chunk);
      if (log.includes('Ready to accept connections')) resolve();
    });
    child.on('error', reject).on('close', () => {
      reject(new Error(`redis-server did not start:\n${log}`));
    });
  });
}
