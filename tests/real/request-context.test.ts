// Concurrent Express requests share a limiter and a broadcast, and each callback sees its own request's store.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { text } from 'node:stream/consumers';
import express from 'express';
import { _, boom, range, turn } from '../support';
import { edge, until } from '../support/edges';
import { serve } from './parts';

const REQUESTS = 8;

interface Surroundings {
  body: IncomingMessage;
  limiter: _.Limiter;
  hub: _.Stream<number>;
  /** Notes the store. */
  look: () => void;
  /** Notes the store, takes a turn, and gives the value back. */
  call: <T>(value?: T) => Promise<T>;
}

const uses: Record<string, (surroundings: Surroundings) => Promise<unknown>> = {
  'forEach over the body': ({ body, limiter, call }) => _(body).forEach(call, { limiter }),
  mapAsync: ({ limiter, call }) => _(range(3)).mapAsync(call, { limiter }).forEach(call),
  filterAsync: ({ limiter, call }) => _(range(3)).filterAsync(call, { limiter }).done(),
  mapBatches: ({ limiter, call }) =>
    _(range(3))
      .mapBatches(call<number[]>, { size: 2, limiter })
      .done(),
  'a retry and a dead letter': ({ limiter, call, look }) =>
    _.of(1)
      .mapAsync(() => call().then(() => Promise.reject(boom)), {
        limiter,
        retry: { attempts: 2, delay: 1, when: () => (look(), true) },
      })
      .deadLetter(call)
      .done(),
  unfold: ({ limiter, call }) =>
    _.unfold(0, (n: number) => call(n < 2 ? ([n, n + 1] as const) : undefined), { limiter }).done(),
  "the limiter's run": ({ limiter, call }) => limiter.run(call),
  'a subscriber': ({ hub, limiter, call, look }) =>
    hub.fork().tap(look).take(3).mapAsync(call, { limiter }).onDestroy(call).forEach(call),
  'a subscriber with timers': ({ hub, limiter, call }) =>
    hub
      .fork()
      .take(3)
      .mapBatches(call<number[]>, { within: 1, limiter })
      .heartbeat(1, 0)
      .forEach(call),
};

edge('each callback sees the store of its own request', async (t) => {
  const storage = new AsyncLocalStorage<string>();
  const limiter = _.limiter({ concurrency: 2, rate: { count: 20, per: 2 } });
  const feed = _<number>();
  const hub = feed.broadcast({ replay: 1 });
  /** Each distinct use, request and store. */
  const seen = new Set<string>();
  let [started, mostWaiting] = [0, 0];

  const application = express()
    .use(({ url }, _response, next) => storage.run(url, next))
    .post('/:id', async (body, response) => {
      const work = Object.entries(uses).map(([name, use]) => {
        const look = () => {
          seen.add(`${name} of ${body.url} sees ${storage.getStore()}`);
          mostWaiting = Math.max(mostWaiting, limiter.waiting);
        };
        const call = <T>(value?: T) => (look(), turn().then(() => value as T));
        return use({ body, limiter, hub, look, call });
      });
      started++;
      await Promise.all(work);
      response.end('served');
    });
  const { url, close } = await serve(application);
  t.teardown(close);

  const uploads = range(REQUESTS).map((id) => request(`${url}/${id}`, { method: 'POST', agent: false }));
  const replies = uploads.map(async (upload) =>
    text(((await once(upload, 'response')) as [IncomingMessage])[0]),
  );
  for (const upload of uploads) upload.write('first');
  t.true(await until(() => started === REQUESTS));

  // No request can finish before these, which come from outside its context.
  for (const n of range(3)) {
    storage.run('the publisher', () => feed.write(n));
    for (const upload of uploads) upload.write('more');
    await until(() => limiter.running + limiter.waiting === 0);
  }
  for (const upload of uploads) upload.end('last');
  t.deepEqual(await Promise.all(replies), Array(REQUESTS).fill('served'));

  const expected = Object.keys(uses).flatMap((name) =>
    range(REQUESTS).map((id) => `${name} of /${id} sees /${id}`),
  );
  t.deepEqual([...seen].sort(), expected.sort());
  t.true(mostWaiting > 0, 'calls had to wait for the limiter');
});
