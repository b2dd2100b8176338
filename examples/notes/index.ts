// A server whose `request` events are one stream: forked by method, and observed for metrics.
//
//   npm run example examples/notes
//   curl -d 'Buy milk' localhost:3000/today
//   curl localhost:3000/today localhost:3000/metrics
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import _ from 'strath';
import { HttpError, listen, reply, replyWithError } from '../http';

const MAXIMUM_BYTES = 100_000;

const notes = new Map<string, string>();
const metrics: Record<string, number> = {};

const server = createServer();
const exchanges = _('request', server, (request: IncomingMessage, response: ServerResponse) => {
  return { method: request.method ?? '', path: request.url ?? '', request, response };
});

// An observer sees each request, and never holds the others back.
exchanges.observe().each(({ method }) => {
  metrics[method] = (metrics[method] ?? 0) + 1;
});

exchanges
  .fork()
  .where({ method: 'GET' })
  .each(({ path, response }) => {
    if (path === '/metrics') reply(response, 200, metrics);
    else if (notes.has(path)) reply(response, 200, { note: notes.get(path) });
    else reply(response, 404, { error: 'There is no such note' });
  });

// Forks go at the pace of the slowest. `merge` reads all the bodies at once, so a slow upload delays nobody.
exchanges
  .fork()
  .where({ method: 'POST' })
  .map(({ path, request, response }) =>
    readBody(request)
      .map((note) => ({ path, note, response }))
      .errors((error) => {
        replyWithError(response, error);
      }),
  )
  .merge()
  .each(({ path, note, response }) => {
    notes.set(path, note);
    reply(response, 201, { saved: path });
  });

exchanges
  .fork()
  .reject(({ method }) => method === 'GET' || method === 'POST')
  .each(({ response }) => {
    reply(response.setHeader('allow', 'GET, POST'), 405, { error: 'Use GET or POST' });
  });

listen(server);

/** The whole body as text, or else one error: it was too long, or the client went away. */
function readBody(request: IncomingMessage): _.Stream<string> {
  let bytes = 0;
  const chunks = _<Buffer>(request).tap((chunk) => {
    bytes += chunk.length;
    if (bytes > MAXIMUM_BYTES) throw new HttpError(413, `A note has at most ${MAXIMUM_BYTES} bytes`);
  });
  // The promise rejects at the first error, so half a note is never saved.
  return _(chunks.toArray()).map((all) => Buffer.concat(all).toString());
}
