import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, get, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Gives paths in a new folder, which is deleted when the process ends. */
export function scratchFolder(): (name: string) => string {
  const folder = mkdtempSync(path.join(tmpdir(), 'strath-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return (name) => path.join(folder, name);
}

/** Starts a server on a free loopback port. */
export async function serve(
  handle: RequestListener,
): Promise<{ server: Server; url: string; close: () => void }> {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { server, url, close: () => server.close().closeAllConnections() };
}

/** The response to a GET, on a connection of its own. */
export async function download(url: string): Promise<IncomingMessage> {
  const [response] = (await once(get(url, { agent: false }), 'response')) as [IncomingMessage];
  return response;
}

/** Whether something comes true, given long enough on a loaded machine. */
export async function eventually(isTrue: () => boolean): Promise<boolean> {
  const deadline = Date.now() + 30_000;
  while (!isTrue() && Date.now() < deadline) await sleep(2);
  return isTrue();
}
