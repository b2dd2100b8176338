// Express with its compression middleware, which replaces a response's `write`, `end` and `on`.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import type { ExecutionContext } from 'ava';
import compression from 'compression';
import express, { type Response } from 'express';
import { edge, fateOf, gate, until } from '../support/edges';
import { _, boom, range } from '../support';
import { serve } from './parts';

/** Hard to compress, and enough of it that the response pushes back. */
const noise = () => randomBytes(4096).toString('hex');
const CHUNKS = range(200).map(noise);

/** Asks for one compressed response. Gives the reply, and how `respond` ended on the server. */
async function exchange(t: ExecutionContext, respond: (response: Response) => Promise<unknown>) {
  const served = gate<unknown>();
  const application = express()
    .use(compression({ threshold: 0 }))
    .get('/', (_request, response) => served.open(fateOf(respond(response.type('text')))));
  const { url, close } = await serve(application);
  t.teardown(close);
  const asking = get(url, { agent: false, headers: { 'accept-encoding': 'gzip' } });
  const [reply] = (await once(asking, 'response')) as [IncomingMessage];
  t.is(reply.headers['content-encoding'], 'gzip');
  return { reply, fate: served.promise };
}

const ways: Record<string, (response: Response) => Promise<unknown>> = {
  pipeTo: (response) => _(CHUNKS).pipeTo(response),
  pipe: (response) => once(_(CHUNKS).pipe(response), 'finish'),
  tee: (response) => _(CHUNKS).tee(response).done(),
  "Node's pipeline": (response) => pipeline(_(CHUNKS), response),
  async 'several calls of pipeTo with end: false'(response) {
    for (const part of await _(CHUNKS).batch(10).toArray()) await _(part).pipeTo(response, { end: false });
    response.end();
  },
};

for (const [name, respond] of Object.entries(ways)) {
  edge(`a compressed response arrives whole through ${name}`, async (t) => {
    const { reply, fate } = await exchange(t, respond);
    t.true((await text(reply.pipe(createGunzip()))) === CHUNKS.join(''));
    t.is(await fate, 'complete');
  });
}

edge('a client that leaves rejects pipeTo, and releases the source', async (t) => {
  let isReleased = false;
  const source = _.repeatedly(noise).onDestroy(() => (isReleased = true));
  const { reply, fate } = await exchange(t, (response) => source.pipeTo(response));
  reply.destroy();
  t.like(await fate, { code: 'STRATH_PREMATURE_CLOSE' });
  t.true(await until(() => isReleased));
});

edge('a source that fails cuts the response short, so that the client can tell', async (t) => {
  const { reply, fate } = await exchange(t, (response) =>
    _(CHUNKS).concat(_.fromError(boom)).pipeTo(response),
  );
  await t.throwsAsync(text(reply), { code: 'ECONNRESET' });
  t.is(await fate, boom);
});
