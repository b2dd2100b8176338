// A WebSocket hub: what any client sends goes to every client. One that stops reading holds nobody back, and is dropped.
//
//   node scripts/install.js tests && npm run example examples/hub
//   node -e "new (require('ws'))('ws://127.0.0.1:3000').on('open', function () { this.send('hello') }).on('message', (m) => console.log(String(m)))"
import { createServer } from 'node:http';
import _ from 'strath';
import { type WebSocket, WebSocketServer } from 'ws';
import { listen } from '../http';
import { runHub } from './hub';

const server = createServer();
// The hub holds at most `buffer` messages, so `maxPayload` bounds its memory.
const sockets = new WebSocketServer({ server, maxPayload: 64 * 1024 });

const messages = _.fromEvents<WebSocket>('connection', sockets, { end: 'close' })
  .map((socket) => _.fromEvents<Buffer>('message', socket, { end: 'close' }))
  .merge()
  .map(String);

void runHub(sockets, messages, {
  buffer: 1000,
  onDrop: (error) => {
    console.error('Dropped a client:', error.message);
  },
});
listen(server);
