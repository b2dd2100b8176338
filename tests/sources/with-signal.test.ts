import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import test from 'ava';
import fc from 'fast-check';
import { _, boom, catchWarnings, coded, fail, installClock, never, record, resource, turn } from '../support';
import { delays, paced, seeded } from '../support/properties';

/** A `withSignal` of what `factory` gives, and the signals that it has been given. */
function watched<T>(factory: (signal: AbortSignal) => _.Source<T>) {
  const signals: AbortSignal[] = [];
  return { signals, stream: _.withSignal((signal) => (signals.push(signal), factory(signal))) };
}

test('the factory is called on first demand, and never for a stream that is destroyed before', (t) => {
  const [read, unread] = [watched(() => [1]), watched(() => [1])];
  t.is(read.signals.length, 0);
  t.deepEqual(record(read.stream), [1, _.nil]);
  t.deepEqual(record(unread.stream.destroy()), [_.nil]);
  t.deepEqual([read.signals.length, unread.signals.length], [1, 0]);
  t.throws(() => _.withSignal([1] as never), { code: 'STRATH_INVALID_ARGUMENT' });
});

test('the signal fires at once on a cancellation, with its error as the reason', (t) => {
  const { signals, stream } = watched(never);
  const items = record(stream);
  stream.destroy(boom);
  t.is(signals[0]?.reason, boom);
  t.deepEqual(items, [boom, _.nil]);
});

test('the signal does not fire once a promise has given its value, however that is read', async (t) => {
  const runs = [watched(async () => 1), watched(async () => 1)] as const;
  await Promise.all([runs[0].stream.toArray(), runs[1].stream.take(1).toArray()]);
  await turn();
  for (const { signals } of runs) t.false(signals[0]?.aborted);
});

test('a factory that fails gives an error, and its signal fires', (t) => {
  const taken = _([1]);
  taken.map(String);
  const runs = [watched(fail), watched(() => 5 as never), watched(() => taken)];
  t.deepEqual(
    runs.map(({ stream }) => coded(record(stream))[0]),
    [boom, 'INVALID_SOURCE', 'ALREADY_CONSUMED'],
  );
  for (const { signals } of runs) t.true(signals[0]?.aborted);
});

test('a source that is made after the stream was destroyed is released', async (t) => {
  const inner = resource();
  const stream: _.Stream<number> = _.withSignal(() => (stream.destroy(), inner.stream));
  record(stream);
  await turn();
  t.deepEqual(inner.state, { reads: 0, isReleased: true });
});

test.serial('a stream that the signal fails is no failure of the clean-up', async (t) => {
  const warnings = catchWarnings(t);
  const factories: ((signal: AbortSignal) => _.Source<unknown>)[] = [
    (signal) =>
      new Readable({
        objectMode: true,
        signal,
        read() {
          this.push(1);
        },
      }),
    (signal) =>
      new ReadableStream({
        start(controller) {
          controller.enqueue(1);
          signal.addEventListener('abort', () => controller.error(signal.reason));
        },
      }),
  ];
  for (const factory of factories) {
    for await (const value of _.withSignal(factory)) if (value === 1) break;
    t.deepEqual(await _.withSignal(factory).take(1).toArray(), [1]);
  }
  await turn();
  await turn();
  t.deepEqual(warnings, []);
});

test('switchMap cancels a real request that has been overtaken', async (t) => {
  const server = createServer().listen(0, '127.0.0.1');
  t.teardown(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const queries = _<string>();
  server.on('request', ({ url }, response) => {
    if (url === '/new') return void response.end('found');
    response.on('close', () => queries.end());
    queries.write('new');
  });
  const search = async (query: string, signal: AbortSignal) =>
    (await fetch(`http://127.0.0.1:${port}/${query}`, { signal })).text();
  queries.write('old');
  t.deepEqual(await queries.switchMap((query) => _.withSignal((signal) => search(query, signal))).toArray(), [
    'found',
  ]);
});

test.serial(
  'the signal fires just if the source is left unfinished, and the source is released once',
  (t) => {
    const property = fc.property(
      fc.array(fc.tuple(fc.nat(), delays)),
      fc.integer({ min: 1, max: 12 }),
      (input, count) => {
        const clock = installClock();
        const source = paced(input);
        const { signals, stream } = watched(() => source.stream);
        const items = record(stream.take(count));
        clock.runAll();
        clock.uninstall();
        t.deepEqual(items, [...input.slice(0, count).map(([value]) => value), _.nil]);
        t.deepEqual([signals[0]?.aborted, source.state.releases], [count <= input.length, 1]);
      },
    );
    fc.assert(property, seeded());
  },
);
