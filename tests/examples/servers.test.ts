import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import path from 'node:path';
import { createInterface } from 'node:readline';
import test, { type ExecutionContext } from 'ava';
import { WebSocket } from 'ws';

/** Starts an example on a free port, until the test is over. */
async function serve(t: ExecutionContext, name: string) {
  const child = spawn(
    process.execPath,
    ['--require', './scripts/support/register.js', `examples/${name}/index.ts`],
    {
      cwd: path.join(__dirname, '..', '..'),
      env: { ...process.env, PORT: '0', INTERVAL: '1' },
    },
  );
  t.teardown(() => void child.kill());
  let log = '';
  child.stderr.on('data', (chunk) => (log += String(chunk)));
  for await (const line of createInterface(child.stdout)) {
    const origin = line.replace('Listening on ', '');
    const ask = async (route: string, options?: RequestInit) => {
      const response = await fetch(origin + route, options);
      return [response.status, await response.json()];
    };
    /** Starts a POST, and waits until the server has taken it up. */
    const upload = async (route: string) => {
      const pending = request(origin + route, { method: 'POST', headers: { expect: '100-continue' } });
      await once(pending, 'continue');
      return pending;
    };
    return { origin, ask, upload, logged: () => once(child.stderr, 'data').then(() => log) };
  }
  throw new Error(`The example did not start:\n${log}`);
}

for (const route of ['/nested', '/chained']) {
  test(`checkout: ${route} saves an order, and answers the failure of each step`, async (t) => {
    const { ask } = await serve(t, 'checkout');
    const checkOut = (name: string) =>
      ask(route, { method: 'POST', headers: { authorization: `${name}-token` } });
    t.deepEqual(await Promise.all(['ada', 'nobody', 'dee', 'cyd', 'bob'].map(checkOut)), [
      [201, { order: 1, customer: 'ada', cents: 1550 }],
      [401, { error: 'Sign in first' }],
      [403, { error: 'The account is closed' }],
      [409, { error: 'The cart is empty' }],
      [402, { error: 'The balance is too low' }],
    ]);
    t.deepEqual(await ask(route, { method: 'POST' }), [401, { error: 'Sign in first' }]);
    // No failure got as far as saving an order.
    t.deepEqual(await checkOut('ada'), [201, { order: 2, customer: 'ada', cents: 1550 }]);
  });
}

test('notes: each method reaches its own branch, and the observer counts them all', async (t) => {
  const { ask } = await serve(t, 'notes');
  t.deepEqual(await ask('/today'), [404, { error: 'There is no such note' }]);
  t.deepEqual(await ask('/today', { method: 'POST', body: 'Buy café' }), [201, { saved: '/today' }]);
  t.deepEqual(await ask('/today'), [200, { note: 'Buy café' }]);
  t.deepEqual(await ask('/today', { method: 'DELETE' }), [405, { error: 'Use GET or POST' }]);
  t.deepEqual(await ask('/metrics'), [200, { GET: 2, POST: 1, DELETE: 1 }]);
});

test('notes: a slow upload delays no other request', async (t) => {
  const { ask, upload } = await serve(t, 'notes');
  const slow = await upload('/slow');
  slow.write('first, ');
  t.deepEqual(await ask('/quick', { method: 'POST', body: '' }), [201, { saved: '/quick' }]);
  t.deepEqual(await ask('/quick'), [200, { note: '' }]);
  await once(slow.end('second'), 'response');
  t.deepEqual(await ask('/slow'), [200, { note: 'first, second' }]);
});

test('notes: an upload that is too long or cut off saves nothing, and the server goes on', async (t) => {
  const { ask, upload, logged } = await serve(t, 'notes');
  const tooLong = { method: 'POST', body: 'x'.repeat(100_001) };
  t.deepEqual(await ask('/note', tooLong), [413, { error: 'A note has at most 100000 bytes' }]);

  const cut = await upload('/note');
  cut.on('error', () => {}).write('half a', () => cut.destroy());
  t.regex(await logged(), /aborted/);
  t.deepEqual(await ask('/note'), [404, { error: 'There is no such note' }]);
});

test('hub: what one client sends reaches every client', async (t) => {
  const { origin } = await serve(t, 'hub');
  const clients = [new WebSocket(origin), new WebSocket(origin)];
  await Promise.all(clients.map((client) => once(client, 'open')));
  for (const [index, sender] of clients.entries()) {
    const received = Promise.all(clients.map((client) => once(client, 'message')));
    sender.send(`from ${index}`);
    for (const [message] of await received) t.is(String(message), `from ${index}`);
  }
  for (const client of clients) client.terminate();
});

test("relay: a client gets the model's whole answer", async (t) => {
  const { origin } = await serve(t, 'relay');
  const body = await (await fetch(`${origin}/first`)).text();
  const tokens = [...body.matchAll(/^data: (.*)/gm)].map(([, token]) => token);
  t.is(tokens.join(''), 'Each client of this answer gets every word, however late it comes.');
  t.regex(body, /^event: done$/m);
});
