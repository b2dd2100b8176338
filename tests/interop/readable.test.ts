import { EventEmitter, once } from 'node:events';
import { PassThrough, Readable, Stream } from 'node:stream';
import test from 'ava';
import { _, boom, coded, fail, itemsOf, range, record, turn } from '../support';

const objects = () => new PassThrough({ objectMode: true });

test('a readable is not read before demand, nor far ahead of a stalled reader', async (t) => {
  let reads = 0;
  const stream = _(
    new Readable({
      objectMode: true,
      highWaterMark: 1,
      read() {
        this.push(reads++);
      },
    }),
  );
  await turn();
  t.is(reads, 0);
  stream.pull(() => {});
  await turn();
  t.true(reads > 0 && reads < 5, `${reads} reads`);
});

test('a readable that is destroyed before its end is an error, whenever that was', async (t) => {
  const [early, closed, failed, late] = [objects(), objects(), objects(), objects()];
  closed.destroy();
  failed.on('error', () => {}).destroy(boom);
  await once(closed, 'close');
  const results = [early.destroy(), closed, failed, late].map((readable) => itemsOf(_(readable)));
  late.destroy();
  t.deepEqual((await Promise.all(results)).flatMap(coded), [
    'PREMATURE_CLOSE',
    'PREMATURE_CLOSE',
    boom,
    'PREMATURE_CLOSE',
  ]);
});

test('a readable that has been read to its end is empty', async (t) => {
  const readable = Readable.from([1]);
  await once(readable.resume(), 'close');
  t.deepEqual(await _(readable).toArray(), []);
});

test('a readable with another reader is only detached, and flows on', async (t) => {
  const readable = Readable.from(range(100));
  const stream = _(readable);
  const seen: unknown[] = [];
  readable.on('data', (n) => seen.push(n));
  await stream.take(1).toArray();
  await once(readable, 'end');
  t.deepEqual(seen, range(100));
});

test('an old-style stream is read until it fails, and ignored after', async (t) => {
  const old = new Stream();
  const items = record(_(old as never));
  old.emit('data', 1);
  old.emit('close');
  old.emit('data', 2);
  old.on('error', () => {}).emit('error', boom);
  old.emit('data', 3);
  await turn();
  t.deepEqual(items, [1, boom, _.nil]);
});

test('onFinish says when a readable is over, and its clean-up runs once', async (t) => {
  const signals = new EventEmitter();
  let cleanUps = 0;
  const onDestroy = () => cleanUps++;
  const answers = [onDestroy, { onDestroy, continueOnError: true }, undefined];
  const results = answers.map((answer) =>
    itemsOf(_(objects(), (_readable, finish) => (signals.on('over', finish), answer))),
  );
  signals.emit('over', boom);
  signals.emit('over', boom);
  signals.emit('over');
  t.deepEqual(await Promise.all(results), [[boom], [boom, boom], [boom]]);
  t.is(cleanUps, 2);
});

test('an onFinish that finishes at once, throws, or misses a close never hangs', async (t) => {
  let cleanUps = 0;
  const missed = objects();
  const streams = [
    _(objects(), (_readable, finish) => (finish(), () => cleanUps++)),
    _(objects(), fail),
    _(missed, () => {}),
  ];
  missed.destroy();
  t.deepEqual((await Promise.all(streams.map(itemsOf))).map(coded), [[], [boom], ['PREMATURE_CLOSE']]);
  t.is(cleanUps, 1);
});

test('inner sources that never get their turn are released, and may fail meanwhile', async (t) => {
  let isCancelled = false;
  const [waiting, broken] = [objects(), objects()];
  const web = new ReadableStream({ cancel: () => void (isCancelled = true) });
  const stream = _<_.Inner<unknown>>([_(), waiting, broken, web, [1]]).sequence();
  record(stream);
  broken.destroy(boom);
  await turn();
  stream.destroy();
  t.deepEqual([waiting.destroyed, isCancelled], [true, true]);
});
