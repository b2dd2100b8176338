import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { ExecutionContext } from 'ava';
import _ from 'strath';
import { WebSocket, WebSocketServer } from 'ws';
import { runHub } from '../../examples/hub/hub';
import { range, turn } from '../support';
import { edge, until } from '../support/edges';

/** Large, so that few of them fill a stalled client's connection. */
const PADDING = ' '.repeat(128 * 1024);
/** Far more than a connection holds. */
const MOST_MESSAGES = 2000;

async function startHub(t: ExecutionContext, buffer: number) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const [feed, drops] = [_<string>(), [] as unknown[]];
  const running = runHub(server, feed, {
    buffer,
    onDrop: (error) => drops.push((error as { code?: string }).code),
  });
  t.teardown(() => server.close());

  async function join() {
    const socket = new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`);
    t.teardown(() => socket.terminate());
    const received: number[] = [];
    socket.on('message', (message: Buffer) => received.push(parseInt(String(message))));
    const closed = new Promise<number>((resolve) => socket.on('close', resolve));
    await once(socket, 'open');
    return { socket, received, closed };
  }
  return { server, feed, drops, running, join };
}

edge('of 200 clients that come and go, each gets what is sent while it is there', async (t) => {
  const { feed, drops, running, join } = await startHub(t, 100);
  const first = await Promise.all(range(200).map(join));
  const newcomers = [];
  for (const n of range(20)) {
    first.pop()?.socket.terminate();
    newcomers.push(await join());
    feed.write(String(n));
  }
  feed.end();
  await running;

  for (const { received, closed } of first) t.deepEqual([await closed, received], [1001, range(20)]);
  for (const [n, { received, closed }] of newcomers.entries())
    t.deepEqual([await closed, received], [1001, range(20).slice(n)]);
  t.deepEqual(drops, []);
});

edge('clients that stop reading are dropped, and the other misses nothing', async (t) => {
  const { server, feed, drops, join } = await startHub(t, 8);
  const [reader, ...stalled] = await Promise.all([join(), join(), join()]);
  for (const { socket } of stalled) socket.pause();

  let sent = 0;
  while (drops.length < stalled.length && sent < MOST_MESSAGES) {
    feed.write(`${sent++}${PADDING}`);
    await once(reader.socket, 'message');
  }
  t.deepEqual(drops, ['STRATH_TOO_SLOW', 'STRATH_TOO_SLOW']);
  t.deepEqual(reader.received, range(sent));
  t.true(await until(() => server.clients.size === 1));
});

edge('a stalled client is dropped even when it is alone, and the hub serves the next', async (t) => {
  const { feed, drops, join } = await startHub(t, 8);
  (await join()).socket.pause();
  for (let sent = 0; drops.length === 0 && sent < MOST_MESSAGES; sent++) {
    feed.write(`${sent}${PADDING}`);
    await turn();
  }
  t.deepEqual(drops, ['STRATH_TOO_SLOW']);

  const { received, closed } = await join();
  feed.write('-1');
  feed.end();
  t.deepEqual([await closed, received], [1001, [-1]]);
});
