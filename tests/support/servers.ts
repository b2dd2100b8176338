// What the tests' Redis and PostgreSQL servers have in common.
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

/** A loopback port that nothing was listening on just now. */
export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Gives the port on which `launch` worked. It tries three, as another process may take one before the server does. */
export async function onFreePort(
  launch: (port: number) => Promise<void>,
  giveUp: () => Promise<void>,
): Promise<number> {
  for (let attempt = 1; ; attempt++) {
    const port = await freePort();
    try {
      await launch(port);
      return port;
    } catch (error) {
      if (attempt < 3) continue;
      await giveUp();
      throw error;
    }
  }
}

/** Resolves once the server has logged that it accepts connections, on whichever output is piped. */
export function untilReady(child: ChildProcess): Promise<void> {
  return new Promise((resolve, reject) => {
    let log = '';
    (child.stdout ?? child.stderr)?.on('data', (chunk) => {
      log += String(chunk);
      if (/ready to accept connections/i.test(log)) resolve();
    });
    child.on('error', reject).on('close', () => {
      reject(new Error(`${child.spawnfile} did not start:\n${log}`));
    });
  });
}
