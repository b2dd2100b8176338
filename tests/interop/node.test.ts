import { EventEmitter, once } from 'node:events';
import { createReadStream, createWriteStream } from 'node:fs';
import { PassThrough, Readable, Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import test from 'ava';
import { scratchFile } from '../node/support';
import { _, boom, fail, itemsOf, range, record, resource, streamOf, turn } from '../support';

/** A writable that takes a turn over each value. */
function slowSink() {
  const values: unknown[] = [];
  const write = (value: unknown, _encoding: string, callback: () => void) =>
    setImmediate(() => (values.push(value), callback()));
  return Object.assign(new Writable({ objectMode: true, highWaterMark: 2, write }), { values });
}

test('pipe starts a turn later, keeps to the pace of its destination, and ends it unless told not to', async (t) => {
  const { stream, state } = resource();
  const [ended, open] = [stream.take(9).pipe(slowSink()), _([1]).pipe(slowSink(), { end: false })];
  t.is(state.reads, 0);
  await turn();
  t.is(state.reads, 2);
  await finished(ended);
  t.deepEqual([ended.values, open.values, open.writableEnded], [range(9), [1], false]);
});

test('pipe emits errors, those of write too, and goes on', async (t) => {
  const errors: unknown[] = [];
  const sink = streamOf<unknown>(1, boom, null, 2)
    .on('error', (error) => errors.push(error.code ?? error))
    .pipe(slowSink());
  await finished(sink);
  t.deepEqual(
    [sink.values, errors],
    [
      [1, 2],
      [boom, 'ERR_STREAM_NULL_VALUES'],
    ],
  );
});

test('pipe throws an error that nobody hears, and releases the source', async (t) => {
  const input = _();
  input.pipe(slowSink());
  await turn();
  t.throws(() => input.writeError(boom), { is: boom });
  t.true(input.destroyed);
});

test('unpipe stops the pipe that it is told to, and keeps the rest', async (t) => {
  const [stream, sink] = [_(range(9)), slowSink()];
  stream.pipe(sink);
  stream.unpipe(slowSink());
  await turn();
  stream.unpipe();
  t.deepEqual(await stream.unpipe().toArray(), range(9).slice(2));
  t.false(sink.writableEnded);
});

test('pipeTo resolves once all is written, whether or not it ends the destination', async (t) => {
  for (const end of [true, false]) {
    const [sink, written] = [slowSink(), [] as number[]];
    const web = new WritableStream<number>({ write: (n) => turn().then(() => void written.push(n)) });
    await Promise.all([_(range(5)).pipeTo(sink, { end }), _(range(5)).pipeTo(web, { end })]);
    t.deepEqual([sink.values, written, sink.writableEnded, web.locked], [range(5), range(5), end, false]);
  }
});

test('pipeTo rejects when its destination fails, throws, or closes early', async (t) => {
  const ended = slowSink();
  const failures: [Parameters<_.Stream<number>['pipeTo']>[0], object][] = [
    [new Writable({ objectMode: true, write: (_n, _encoding, callback) => callback(boom) }), { is: boom }],
    [new Writable({ objectMode: true, write: fail }), { is: boom }],
    [Object.assign(new EventEmitter(), { write: () => true, end: fail }), { is: boom }],
    [new WritableStream({ close: fail }), { is: boom }],
    [slowSink().destroy(), { code: 'STRATH_PREMATURE_CLOSE' }],
    [ended.end(), { code: 'STRATH_PREMATURE_CLOSE' }],
  ];
  for (const [destination, expected] of failures)
    await t.throwsAsync(_([1, 2]).pipeTo(destination), expected);
});

test("a failing source destroys pipeTo's destination, unless that is to stay open or is the process's", async (t) => {
  const [doomed, kept] = [slowSink(), slowSink()];
  let reason: unknown;
  const web = new WritableStream({ abort: (given) => void (reason = given) });
  const failing = () => _.fromError(boom);
  await Promise.allSettled([
    failing().pipeTo(doomed),
    failing().pipeTo(kept, { end: false }),
    failing().pipeTo(web),
    failing().pipeTo(process.stderr),
  ]);
  await _([]).pipeTo(process.stderr);
  t.deepEqual([doomed.errored, kept.destroyed, reason, process.stderr.writable], [boom, false, boom, true]);
});

test('toNodeStream gives the values before an error, and cannot carry null', async (t) => {
  for (const [item, expected] of [
    [boom, { is: boom }],
    [null, { code: 'STRATH_NULL_VALUE' }],
  ] as const) {
    const seen: unknown[] = [];
    const readable = streamOf<unknown>(1, 2, item, 3).toNodeStream({ objectMode: true });
    await t.throwsAsync(
      readable.forEach((value) => void seen.push(value)),
      expected,
    );
    t.deepEqual(seen, [1, 2]);
  }
});

test("a stream stands anywhere in Node's pipeline", async (t) => {
  const sink = slowSink();
  await pipeline(_(range(5)), _.pipeline(_.map(String)), new PassThrough({ objectMode: true }), sink);
  t.deepEqual(sink.values, range(5).map(String));
  const last = _<number>();
  const items = last.toArray();
  await pipeline(Readable.from([1, 2]), last);
  t.deepEqual(await items, [1, 2]);
});

test("Node's finished tells an end from a failure, also after the fact", async (t) => {
  const [ended, failed] = [_([1]), _()];
  const outcomes = Promise.allSettled([finished(ended), finished(failed)]);
  ended.resume();
  failed.destroy(boom);
  t.like(await outcomes, [{ status: 'fulfilled' }, { reason: boom }]);
  await finished(ended);
  await t.throwsAsync(finished(failed), { is: boom });
});

test('read gives what is there, and readable says when there is more', async (t) => {
  const input = _<number>();
  const seen: unknown[] = [];
  input
    .on('error', (error) => seen.push(error))
    .on('readable', () => {
      for (let value: unknown; (value = input.read() as unknown) !== null;) seen.push(value);
    });
  input.write(1);
  input.writeError(boom);
  input.end(2);
  await once(input, 'close').catch(() => {});
  t.deepEqual(seen, [1, boom, 2]);
  t.is(input.read(), null as never);
});

test('setEncoding keeps characters whole, and wrap passes errors', async (t) => {
  const bytes = Buffer.from('é');
  t.deepEqual(record(_<unknown>([bytes.subarray(0, 1), bytes.subarray(1), 1]).setEncoding('utf8')), [
    'é',
    1,
    _.nil,
  ]);
  t.deepEqual(
    await itemsOf(
      _().wrap(
        new Readable({
          read() {
            this.destroy(boom);
          },
        }),
      ),
    ),
    [boom],
  );
});

test('pipeTo rejects when a stream of ours stops reading early, whatever the source', async (t) => {
  const destination = _<number>();
  const items = record(destination.take(2));
  await t.throwsAsync(_(range(5)).pipeTo(destination), { code: 'STRATH_PREMATURE_CLOSE' });
  t.deepEqual(items, [0, 1, _.nil]);
});

test('Node streams that neither close nor destroy themselves leave no promise waiting', async (t) => {
  await _(['a']).pipeTo(createWriteStream(scratchFile('quiet', ''), { emitClose: false }));
  const unread = createReadStream(`${scratchFile('there', '')}.not`, { autoClose: false });
  const unwritten = new Writable({
    autoDestroy: false,
    write: (_chunk, _encoding, callback) => callback(boom),
  });
  unwritten.write('a');
  await Promise.all([once(unread, 'error'), once(unwritten, 'error')]);
  await t.throwsAsync(_(unread).toArray(), { code: 'ENOENT' });
  await t.throwsAsync(_(['a']).pipeTo(unwritten), { is: boom });
});

test("Node's pipeline fails, and closes its source, when its last stream is read only in part", async (t) => {
  const [source, last] = [Readable.from(range(99)), _()];
  record(last.take(2));
  await t.throwsAsync(pipeline(source, last), { code: 'ERR_STREAM_PREMATURE_CLOSE' });
  t.true(source.destroyed);
});
