// Every promise settles, and every stream that can go on does.
import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { download, serve } from '../real/parts';
import { _, boom, fail, range, turn } from '../support';
import { edge, fateOf, gate, objectPipe, until } from '../support/edges';

const isEven = (n: number) => n % 2 === 0;

edge('read(0) does not keep data events from coming', async (t) => {
  const [body, chunks] = [_(['a', 'b']), [] as string[]];
  body.read(0);
  body.on('data', (chunk) => chunks.push(chunk));
  const ended = once(body, 'end');
  body.resume();
  await ended;
  t.deepEqual(chunks, ['a', 'b']);
});

edge(
  'pipeTo with end: false settles on a response whose write has been patched to drop its callback',
  async (t) => {
    const piped = gate<unknown>();
    const { url, close } = await serve((_request, response) => {
      const gzip = createGzip().on('data', response.write.bind(response));
      response.write = (chunk: string) => gzip.write(chunk);
      void fateOf(_(['a', 'b']).pipeTo(response, { end: false })).then((fate) => {
        piped.open(fate);
        response.end();
      });
    });
    t.teardown(close);
    (await download(url)).resume();
    t.is(await piped.promise, 'complete');
  },
);

edge('pipeTo with end: false still waits for each write to an ordinary writable', async (t) => {
  const written: string[] = [];
  const destination = new Writable({
    objectMode: true,
    write: (row: string, _encoding, done) => setTimeout(() => (written.push(row), done()), 5),
  });
  await _(['a', 'b']).pipeTo(destination, { end: false });
  t.deepEqual(written, ['a', 'b']);
});

edge('writeAsync resolves when the last value of an ended stream has been pulled', async (t) => {
  const input = _<string>();
  const written = input.writeAsync('last');
  input.end();
  input.pull((_error, value) => t.is(value, 'last'));
  t.is(await fateOf(written), 'complete');
});

edge('writeAsync rejects once the last fork has failed', async (t) => {
  const input = _<number>();
  const fates = [input.fork(), input.fork()].map((fork) => fateOf(fork.map(fail).done()));
  const writing = async () => {
    for (const n of range(100)) await input.writeAsync(n);
  };
  await t.throwsAsync(writing());
  t.deepEqual(await Promise.all(fates), [boom, boom]);
});

edge('parallel reads both sides of a partition when the first goes through a Node stream', async (t) => {
  const numbers = range(2000);
  const [even, odd] = _(numbers).partition(isEven);
  t.deepEqual(
    await _<_.Inner<number>>([even.pipe(objectPipe()), odd])
      .parallel(2)
      .toArray(),
    [...numbers.filter(isEven), ...numbers.filter((n) => !isEven(n))],
  );
});

edge('parallel reads only a bounded part of a waiting source that shares nothing', async (t) => {
  let reads = 0;
  const joined = _<_.Inner<number>>([objectPipe(), _.repeatedly(() => reads++)]).parallel(2);
  joined.resume();
  await turn().then(turn);
  joined.destroy();
  t.true(reads >= 1 && reads <= 257, `${reads} reads`);
});

edge(
  'parallel finishes, or explain names it, when a fork is copied by hand into its first source',
  async (t) => {
    const [source, copy] = [_(range(1000)), _<number>()];
    const [first, second] = [source.fork(), source.fork()];
    first.each((n) => copy.write(n)).done(() => copy.end());
    const joined = _([copy, second]).parallel(2);
    let values: number[] | undefined;
    joined.toArray((all) => (values = all));
    await turn().then(turn);
    if (values === undefined) t.regex(joined.explain().split('\n').at(-1) ?? '', /parallel.*deadlock/);
    else t.deepEqual(values, [...range(1000), ...range(1000)]);
    joined.destroy();
  },
);

edge('an upload that is read in part gets its reply, and does not stall the next request', async (t) => {
  const { server, url, close } = await serve((upload, response) => {
    _(upload)
      .head()
      .done(() => response.end('seen'));
  });
  // Otherwise the server frees a stalled connection after five seconds, which hides the stall.
  server.keepAliveTimeout = 0;
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  t.teardown(() => (agent.destroy(), close()));
  const post = (body: Buffer) =>
    new Promise<IncomingMessage>((resolve, reject) => {
      request(url, { method: 'POST', agent }, resolve).on('error', reject).end(body);
    }).then(text);

  t.is(await post(Buffer.alloc(1_000_000)), 'seen');
  // The server may read the rest of the upload or close the connection. After a close, a client tries again.
  let reply: string | undefined;
  const small = Buffer.from('small');
  const next = post(small).catch(() => post(small));
  void fateOf(next.then((answer) => (reply = answer)));
  t.true(await until(() => reply === 'seen'));
});

edge('pull gives the error of a destroyed stream once, and then the end', (t) => {
  const [source, items] = [_([1]).destroy(boom), [] as unknown[]];
  for (const _pull of range(3)) source.pull((error: unknown, value) => items.push(error ?? value));
  t.deepEqual(items, [boom, _.nil, _.nil]);
});

const checks = { pipeline: (source: _.Stream<number>) => pipeline(source, objectPipe()), finished };

for (const [name, check] of Object.entries(checks)) {
  edge(`Node's ${name} fails when its stream has just been destroyed`, async (t) => {
    // Node's ticks come before microtasks after a turn, and after them in a microtask.
    for (const schedule of [setImmediate, queueMicrotask]) {
      const outcome = new Promise((resolve) => schedule(() => resolve(check(_([1]).destroy()))));
      await t.throwsAsync(outcome, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
    }
  });
}

edge('a checkpoint whose save has failed holds no other fork back', async (t) => {
  const source = _<number>();
  let runs = 0;
  const steps = (numbers: _.Stream<number>) => (runs++, numbers.collect());
  const all = source.fork().toArray();
  const job = source.fork().checkpoint(steps, fail, { every: 1 });
  job.errors(() => queueMicrotask(() => source.write(2))).resume();
  source.write(1);
  await turn().then(turn);
  source.end(3);
  t.is(runs, 1);
  t.deepEqual(await all, [1, 2, 3]);
});
