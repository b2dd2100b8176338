// Streams as the bodies of undici's requests, and its responses as sources, against a server on loopback.
import { once } from 'node:events';
import type { RequestListener } from 'node:http';
import type { Readable } from 'node:stream';
import type { ExecutionContext } from 'ava';
import { Agent, fetch, request } from 'undici';
import { edge, fateOf, gate, until } from '../support/edges';
import { _, boom, range } from '../support';
import { serve } from './parts';

interface Client {
  /** Sends the body, and gives the text of the reply. */
  post(url: string, body: _.Stream<Buffer>, dispatcher: Agent): Promise<string>;
  get(url: string, dispatcher: Agent): Promise<AsyncIterable<Uint8Array>>;
}

const clients: Record<string, Client> = {
  request: {
    async post(url, body, dispatcher) {
      const response = await request(url, { method: 'POST', body: body as unknown as Readable, dispatcher });
      return response.body.text();
    },
    get: async (url, dispatcher) => (await request(url, { dispatcher })).body,
  },
  fetch: {
    post: async (url, body, dispatcher) =>
      (await fetch(url, { method: 'POST', body, duplex: 'half', dispatcher })).text(),
    get: async (url, dispatcher) => (await fetch(url, { dispatcher })).body as ReadableStream<Uint8Array>,
  },
};

const LINES = range(2000).map((n) => `line ${n}\n`);
const bytesOf = (lines: _.Source<string>) => _(lines).map((line) => Buffer.from(line));
const endlessLines = () => _.repeatedly(() => 'line\n'.repeat(1000));

async function connect(t: ExecutionContext, handle: RequestListener) {
  const [{ url, close }, agent] = [await serve(handle), new Agent()];
  t.teardown(() => agent.destroy().then(close));
  return { url, agent };
}

const echo: RequestListener = (upload, response) => upload.pipe(response);

for (const [name, client] of Object.entries(clients)) {
  edge(`${name} sends a synchronous stream as its body`, async (t) => {
    const { url, agent } = await connect(t, echo);
    t.is(await client.post(url, bytesOf(LINES), agent), LINES.join(''));
  });

  edge(`${name} sends a stream that waits as its body`, async (t) => {
    const { url, agent } = await connect(t, echo);
    const body = bytesOf(LINES).mapAsync(async (chunk) => chunk, { concurrency: 4 });
    t.is(await client.post(url, body, agent), LINES.join(''));
  });

  edge(`${name} rejects when its body fails, so that the server never takes it for whole`, async (t) => {
    let wholeUploads = 0;
    const { url, agent } = await connect(t, (upload, response) => {
      upload.resume().on('end', () => response.end(String(++wholeUploads)));
    });
    await t.throwsAsync(client.post(url, bytesOf(LINES).concat(_.fromError(boom)), agent));
    t.is(wholeUploads, 0);
  });

  edge(`the response of ${name} is read to its end`, async (t) => {
    const { url, agent } = await connect(t, (_request, response) => void _(LINES).pipeTo(response));
    const lines = _(client.get(url, agent)).flatMap((body) => _(body).lines());
    t.is(await lines.count().toPromise(), LINES.length);
  });

  edge(`an early finish closes the connection of ${name}`, async (t) => {
    const served = gate<unknown>();
    const { url, agent } = await connect(t, (_request, response) => {
      served.open(fateOf(endlessLines().pipeTo(response)));
    });
    const lines = _(await client.get(url, agent)).lines();
    t.deepEqual(await lines.take(2).toArray(), ['line', 'line']);
    t.like(await served.promise, { code: 'STRATH_PREMATURE_CLOSE' });
  });

  edge(`a response of ${name} that is cut short is an error`, async (t) => {
    const received = gate();
    const { url, agent } = await connect(t, (_request, response) => {
      response.write('line\n');
      void received.promise.then(() => response.destroy());
    });
    const chunks = _(await client.get(url, agent)).tap(() => received.open());
    await t.throwsAsync(chunks.toArray());
  });

  edge(`a response of ${name} that comes after a destroy is closed`, async (t) => {
    const [asked, closed] = [gate<() => void>(), gate<unknown>()];
    const { url, agent } = await connect(t, (_request, response) => {
      asked.open(() => response.write('line\n'));
      closed.open(once(response, 'close'));
    });
    const chunks = _.of(url)
      .mapAsync((address) => client.get(address, agent))
      .sequence();
    chunks.resume();
    const reply = await asked.promise;
    chunks.destroy();
    reply();
    t.deepEqual(await closed.promise, []);
  });
}

edge('request releases its body when the server hangs up', async (t) => {
  let isReleased = false;
  const { url, agent } = await connect(t, (upload) => upload.once('data', () => upload.socket.destroy()));
  const body = bytesOf(endlessLines()).onDestroy(() => (isReleased = true));
  await t.throwsAsync((clients.request as Client).post(url, body, agent));
  t.true(await until(() => isReleased));
});
