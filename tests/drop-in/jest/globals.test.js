// The jsdom of Jest 24 and earlier lacks these as well.
for (const name of ['queueMicrotask', 'AbortController', 'AbortSignal', 'performance'])
  Object.defineProperty(globalThis, name, { value: undefined });

const { PassThrough, Readable } = require('node:stream');
const _ = require('highland');

const collect = (stream) => stream.collect().toPromise(Promise);

test('jsdom hides the globals that this suite is about', () => {
  expect([typeof TextDecoder, typeof TextEncoder, typeof setImmediate]).toEqual(Array(3).fill('undefined'));
});

test('split reads Buffers, with a character cut in two', async () => {
  const bytes = Buffer.from('Zürich\n€ 5\n😀');
  for (let cut = 0; cut <= bytes.length; cut++) {
    const lines = _([bytes.subarray(0, cut), bytes.subarray(cut)]).split();
    expect(await collect(lines)).toEqual(['Zürich', '€ 5', '😀']);
  }
});

test('a stream that is piped to ends, and says so', async () => {
  const response = _();
  const closed = new Promise((resolve) => response.on('close', resolve));
  _(['a', 'b']).pipe(response);
  expect(await collect(response)).toEqual(['a', 'b']);
  await closed;
});

test('a forked stream can be destroyed', async () => {
  const source = _();
  const values = collect(source.fork());
  source.write(1);
  source.destroy();
  expect(await values).toEqual([1]);
});

test("promises, callbacks and Node's streams can be mixed", async () => {
  const double = _.wrapCallback((n, callback) => setTimeout(callback, 0, null, n * 2));
  const doubled = _(Readable.from([1, 2]))
    .concat(_(Promise.resolve(3)))
    .map(double)
    .parallel(2)
    .through(new PassThrough({ objectMode: true }));
  expect(await collect(doubled)).toEqual([2, 4, 6]);
});

test("an error from outside Jest's realm can be written in Highland's marker", async () => {
  const error = await require('node:fs/promises')
    .stat('no such file')
    .catch((reason) => reason);
  const stream = _();
  stream.write({ __HighlandStreamError__: true, error });
  await expect(collect(stream.end())).rejects.toBe(error);
});
