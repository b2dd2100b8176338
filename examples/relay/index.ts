// Relays a model's tokens as server-sent events. Clients of one answer share one request, and a late one gets it from the
// start. When the last one leaves, the model is stopped, and what it had sent is still saved.
//
//   npm run example examples/relay          (INTERVAL is the milliseconds between tokens)
//   curl -N localhost:3000/first            (in two terminals, and stop both with Ctrl-C)
import { createServer } from 'node:http';
import { listen } from '../http';
import { startModel } from './model';
import { createRelay } from './relay';

async function main(): Promise<void> {
  const relay = createRelay({
    model: await startModel(Number(process.env.INTERVAL ?? 1000)),
    heartbeat: 600,
    linger: 2000,
    // Stands for a database.
    save: (answer) => {
      console.log('Saved', JSON.stringify(answer));
      return Promise.resolve();
    },
  });
  listen(
    createServer((request, response) => {
      relay(request.url?.slice(1) ?? '', response).catch(console.error);
    }),
  );
}

void main();
