import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** Stands between clients and a Redis on loopback, as a network and a DNS name would. */
export async function startProxy(port: number) {
  const pairs = new Set<{ near: Socket; far: Socket; isSilent: boolean }>();
  const server = createServer((near) => {
    const far = connect(proxy.target, '127.0.0.1');
    const pair = { near, far, isSilent: false };
    pairs.add(pair);
    near.on('data', (chunk: Buffer) => pair.isSilent || far.write(chunk));
    far.on('data', (chunk: Buffer) => {
      const passed = proxy.editReply(chunk) ?? chunk;
      if (!pair.isSilent) near.write(passed);
      if (passed.length < chunk.length) close();
    });
    const close = () => {
      pairs.delete(pair);
      near.end();
      far.destroy();
    };
    for (const socket of [near, far]) socket.setNoDelay().on('error', close).on('close', close);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const proxy = {
    url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** The port that new connections go to. */
    target: port,
    /** May give other bytes for those that Redis sent. After fewer bytes, the connection is cut. */
    editReply: (_chunk: Buffer): Buffer | undefined => undefined,
    cut: () => {
      for (const { near } of pairs) near.destroy();
    },
    /** The connections that there are stay open, and carry nothing more. */
    silence: () => {
      for (const pair of pairs) pair.isSilent = true;
    },
    stop() {
      server.close();
      proxy.cut();
    },
  };
  return proxy;
}
