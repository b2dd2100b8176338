// An error that comes after a stream has let go of its source or destination must not end the process.
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { Readable, Stream, Writable } from 'node:stream';
import { _, boom, range, turn } from '../support';
import { edge, fateOf, gate, rejectSoon, until } from '../support/edges';

edge('a Node source may fail to close after its last value', async (t) => {
  const source = new Readable({
    objectMode: true,
    read() {
      this.push('row');
      this.push(null);
    },
    destroy: (_error, done) => setTimeout(done, 5, boom),
  });
  const rows: unknown[] = [];
  t.is(await fateOf(_(source).forEach((row) => rows.push(row))), boom);
  t.deepEqual([rows, source.closed], [['row'], true]);
});

edge('a socket that take has left open may be reset', async (t) => {
  const server = createServer().listen(0, '127.0.0.1');
  t.teardown(() => void server.close());
  await once(server, 'listening');
  const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
  const [peer] = (await once(server, 'connection')) as [Socket];
  peer.write('hello');
  t.is(String(await _(socket).head().toPromise()), 'hello');
  await turn().then(turn);
  t.false(socket.destroyed, 'it stays open for a reply');
  peer.resetAndDestroy();
  t.true(await until(() => socket.closed));
});

edge('an old-style source may fail after take has released it', async (t) => {
  const source = Object.assign(new Stream(), { readable: true });
  const first = _(source as unknown as NodeJS.ReadableStream)
    .head()
    .toArray();
  source.emit('data', 'row');
  t.deepEqual(await first, ['row']);
  await turn().then(turn);
  t.notThrows(() => source.emit('error', boom));
});

edge('a write may fail after pipeTo with end: false has rejected', async (t) => {
  const destination = new Writable({
    objectMode: true,
    write: (_row, _encoding, done) => setTimeout(done, 5, new Error('disk full')),
  });
  t.is(await fateOf(_(['row']).concat(_.fromError(boom)).pipeTo(destination, { end: false })), boom);
  t.true(await until(() => destination.closed));
});

edge('a destination that many pipeTo calls share does not collect listeners', async (t) => {
  const destination = new Writable({ objectMode: true, write: (_row, _encoding, done) => done() });
  for (const n of range(20)) {
    await _.of(n).pipeTo(destination, { end: false });
    await fateOf(_.of(n).concat(_.fromError(boom)).pipeTo(destination, { end: false }));
  }
  t.true(destination.eventNames().every((event) => destination.listenerCount(event) <= 1));
});

edge('an async generator function that rejects after pushing nil is reported', async (t, warnings) => {
  const rejected = gate();
  const rows = _<string>(async (push: _.Push<string>) => {
    push(null, 'row');
    push(null, _.nil);
    await rejectSoon().finally(rejected.open);
  });
  const fate = await fateOf(rows.toArray());
  await rejected.promise;
  t.true(fate === boom || (await until(() => warnings.some((text) => text.includes('boom')))));
});

edge('a generator that throws after it has destroyed its stream gives a warning', (t, warnings) => {
  const stream: _.Stream<number> = _(() => {
    stream.destroy();
    throw boom;
  });
  stream.resume();
  t.regex(warnings.join(), /too late/);
});
