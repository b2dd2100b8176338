import _ from 'strath';
import type { WebSocket, WebSocketServer } from 'ws';

export interface HubOptions {
  /** How many messages a client may fall behind before it is dropped. */
  buffer: number;
  /** Told why a client was dropped. One that leaves by itself is not reported. */
  onDrop: (error: Error) => void;
}

/** Resolves once the system has taken the message, so a client that does not read makes it wait. */
const send = (socket: WebSocket, message: string): Promise<void> =>
  new Promise((resolve, reject) => {
    socket.send(message, (error) => {
      if (error) reject(error);
      else resolve();
    });
  });

/** Sends each of `messages` to every client of `server`. Resolves when `messages` has ended. */
export function runHub(
  server: WebSocketServer,
  messages: _.Stream<string>,
  { buffer, onDrop }: HubOptions,
): Promise<void> {
  const hub = messages.broadcast({ buffer });

  async function serve(socket: WebSocket): Promise<void> {
    const left = new AbortController();
    const leave = (): void => {
      left.abort();
    };
    socket.on('close', leave).on('error', leave);
    try {
      await hub.fork().forEach((message) => send(socket, message), { signal: left.signal });
      socket.close(1001);
    } catch (error) {
      if (socket.readyState === socket.OPEN) onDrop(error as Error);
      // A closing handshake would wait behind the messages that the client has not read.
      socket.terminate();
    }
  }
  server.on('connection', (socket) => void serve(socket));

  // The hub's own subscriber never stalls or leaves. So the source stays open while there are no clients,
  // and a stalled client falls behind and is dropped even when it is the only one.
  return hub.fork().done();
}
