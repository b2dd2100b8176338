import type { ServerResponse } from 'node:http';
import type { ExecutionContext } from 'ava';
import { type Answer, createRelay } from '../../examples/relay/relay';
import { download, serve } from '../real/parts';
import { edge, until } from '../support/edges';

const DONE = 'event: done\ndata:\n\n';
const token = (text: string) => `data: ${text}\n\n`;

/** Starts a relay of a model whose replies the test writes. */
async function startRelay(t: ExecutionContext, linger = 0) {
  const [replies, saved] = [[] as ServerResponse[], [] as Answer[]];
  const model = await serve((_request, reply) => replies.push(reply));
  const relay = createRelay({
    model: `${model.url}/`,
    heartbeat: 5,
    linger,
    save: async (answer) => void saved.push({ ...answer }),
  });
  let clients = 0;
  const front = await serve((_request, response) => {
    clients++;
    void relay('one', response).then(() => clients--);
  });
  t.teardown(front.close);
  t.teardown(model.close);

  async function join() {
    const response = await download(front.url);
    let body = '';
    response.on('data', (chunk) => (body += String(chunk)));
    return {
      sees: async (text: string) => t.true(await until(() => body.includes(text)), text),
      /** Each event's name and data, once the response is complete. */
      async events() {
        t.true(await until(() => response.readableEnded));
        return [...body.matchAll(/^event: (.*)\ndata: ?(.*)/gm)].map(([, name, data]) => `${name} ${data}`);
      },
      async leave() {
        const before = clients;
        response.destroy();
        t.true(await until(() => clients < before));
      },
    };
  }

  async function reply(index: number) {
    t.true(await until(() => index < replies.length));
    return replies[index] ?? t.fail('the model was not asked');
  }
  return { join, reply, replies, saved };
}

edge('a client that waits gets heartbeats, and a late one gets the answer from its start', async (t) => {
  const { join, reply, replies, saved } = await startRelay(t);
  const early = await join();
  await early.sees(': waiting\n');
  const model = await reply(0);
  model.write(token('Hel'));
  await early.sees('Hel');

  const late = await join();
  model.end(token('lo') + DONE);
  for (const client of [early, late])
    t.deepEqual(await client.events(), ['message Hel', 'message lo', 'done ']);
  t.is(replies.length, 1);
  t.deepEqual(saved, [{ name: 'one', text: 'Hello', complete: true }]);
});

edge(
  'the last client to leave stops the model, what came is saved, and the next starts afresh',
  async (t) => {
    const { join, reply, saved } = await startRelay(t);
    const [first, second] = [await join(), await join()];
    const model = await reply(0);
    await first.leave();
    model.write(token('Hel'));
    await second.sees('Hel');
    t.deepEqual(saved, []);

    await second.leave();
    t.true(await until(() => model.destroyed && saved.length > 0));
    t.deepEqual(saved, [{ name: 'one', text: 'Hel', complete: false }]);

    const next = await join();
    (await reply(1)).end(token('Again') + DONE);
    t.deepEqual(await next.events(), ['message Again', 'done ']);
  },
);

edge('a client that comes back within linger gets what it missed, from the same request', async (t) => {
  const { join, reply, replies } = await startRelay(t, 60_000);
  await (await join()).leave();
  const model = await reply(0);
  model.write(token('Hel'));
  const again = await join();
  model.end(token('lo') + DONE);
  t.deepEqual(await again.events(), ['message Hel', 'message lo', 'done ']);
  t.is(replies.length, 1);
});

edge('when the model breaks off, the client is told, and what came is saved', async (t) => {
  const { join, reply, saved } = await startRelay(t);
  const client = await join();
  const model = await reply(0);
  model.write(token('Hel'));
  await client.sees('Hel');
  model.destroy();
  t.regex((await client.events()).join(), /^message Hel,failed \w+/);
  t.deepEqual(saved, [{ name: 'one', text: 'Hel', complete: false }]);
});
