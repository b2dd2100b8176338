import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import _ from 'strath';
import { formatSse, type SseMessage } from 'strath/formats';

const WORDS = 'Each client of this answer gets every word, however late it comes.'.split(/(?= )/);

/** Starts a stand-in for a model, which sends a word at each `interval` and then a `done` event. Gives its URL. */
export async function startModel(interval: number): Promise<string> {
  const server = createServer((_request, response) => {
    _(WORDS)
      .ratelimit(1, interval)
      .map((data): SseMessage => ({ data }))
      .append({ event: 'done', data: '' })
      .through(formatSse())
      .pipeTo(response.writeHead(200, { 'content-type': 'text/event-stream' }))
      .catch(() => {
        console.error('The model was stopped');
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}
