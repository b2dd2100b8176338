import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, request, type RequestListener, type ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGunzip, createGzip, gunzipSync, gzipSync } from 'node:zlib';
import test, { type ExecutionContext } from 'ava';
import { _, boom, range } from '../support';
import { download, eventually, scratchFolder, serve } from './parts';

const inScratch = scratchFolder();

// Characters of two to four bytes, so that chunks break inside them.
const lines = range(20_000).map((n) => `${n} é€😀 ${randomBytes(12).toString('hex')}`);
const text = lines.join('\n');
const zipped = gzipSync(text);

function fileOf(name: string, content: string | Buffer): string {
  writeFileSync(inScratch(name), content);
  return inScratch(name);
}

const textFile = fileOf('lines.txt', text);
const zippedFile = fileOf('lines.gz', zipped);

async function urlOf(t: ExecutionContext, handle: RequestListener): Promise<string> {
  const { url, close } = await serve(handle);
  t.teardown(close);
  return url;
}

/** A source without end, which says how far it has been read and whether it has been closed. */
function endless() {
  const state = { chunks: 0, isClosed: false };
  const stream = _(function* () {
    try {
      for (; ; state.chunks++) yield Buffer.alloc(65_536);
    } finally {
      state.isClosed = true;
    }
  });
  return { state, stream };
}

test('a file is unzipped, changed line by line, zipped and written', async (t) => {
  const output = createWriteStream(inScratch('upper.gz'));
  await _(createReadStream(zippedFile, { highWaterMark: 1001 }))
    .through(createGunzip({ chunkSize: 997 }))
    .split()
    .map((line) => line.toUpperCase())
    .intersperse('\n')
    .batch(1000)
    .map((parts) => parts.join(''))
    .through(createGzip())
    .pipeTo(output);
  t.true(output.closed);
  t.is(gunzipSync(readFileSync(output.path)).toString(), text.toUpperCase());
});

test("a pipeline stands among Node's own streams", async (t) => {
  const lastLine = _.pipeline((bytes: _.Stream<Buffer>) => bytes.split().last());
  await pipeline(
    createReadStream(zippedFile),
    createGunzip(),
    lastLine,
    createWriteStream(inScratch('last')),
  );
  t.is(readFileSync(inScratch('last'), 'utf8'), lines.at(-1) as string);
});

test('one reading of a file is forked to a plain copy and a zipped one', async (t) => {
  const source = _(createReadStream(textFile));
  const [plain, small] = [source.fork(), source.fork().through(createGzip())];
  await Promise.all([
    plain.pipeTo(createWriteStream(inScratch('copy'))),
    small.pipeTo(createWriteStream(inScratch('copy.gz'))),
  ]);
  t.is(readFileSync(inScratch('copy'), 'utf8'), text);
  t.is(gunzipSync(readFileSync(inScratch('copy.gz'))).toString(), text);
});

test('a header is read first, and with keepOpen the rest much later', async (t) => {
  const rows = _<Buffer>(createReadStream(textFile)).split().keepOpen();
  t.deepEqual(await rows.take(1).toArray(), lines.slice(0, 1));
  await sleep(20);
  t.deepEqual(await rows.toArray(), lines.slice(1));
});

test('a missing file rejects, and the destination is closed', async (t) => {
  const output = createWriteStream(inScratch('never.gz'));
  const copying = _(createReadStream(inScratch('missing')))
    .through(createGzip())
    .pipeTo(output);
  await t.throwsAsync(copying, { code: 'ENOENT' });
  t.true(await eventually(() => output.closed));
});

test('a destination that cannot be opened rejects, and the source is closed', async (t) => {
  const input = createReadStream(textFile);
  await t.throwsAsync(_(input).pipeTo(createWriteStream(inScratch('no/folder'))), { code: 'ENOENT' });
  t.true(await eventually(() => input.closed));
});

for (const [fault, content, code] of [
  ['is cut short', zipped.subarray(0, -1000), 'Z_BUF_ERROR'],
  ['is not gzip', text, 'Z_DATA_ERROR'],
] as const) {
  test(`an archive that ${fault} rejects rather than give a short result`, async (t) => {
    const input = createReadStream(fileOf(fault, content));
    await t.throwsAsync(_(input).through(createGunzip()).split().toArray(), { code });
    t.true(await eventually(() => input.closed));
  });
}

test('a file is served zipped, and read back through http and through fetch', async (t) => {
  const url = await urlOf(t, (_request, response) => {
    _(createReadStream(textFile)).through(createGzip()).pipe(response.setHeader('content-encoding', 'gzip'));
  });
  t.deepEqual(
    await _(await download(url))
      .through(createGunzip())
      .split()
      .toArray(),
    lines,
  );
  t.deepEqual(
    await _((await fetch(url)).body as ReadableStream<Uint8Array>)
      .split()
      .toArray(),
    lines,
  );
});

test('a client that stops reading holds the source back, and one that leaves closes it', async (t) => {
  const { state, stream } = endless();
  const response = await download(await urlOf(t, (_request, outgoing) => stream.pipe(outgoing)));
  let seen;
  do {
    seen = state.chunks;
    await sleep(100);
    // The kernel's buffers take a few megabytes.
  } while (state.chunks > seen && state.chunks < 1000);
  t.true(state.chunks < 1000, `${state.chunks} chunks were read`);
  t.false(state.isClosed);
  response.destroy();
  t.true(await eventually(() => state.isClosed));
});

test('taking the start of a fetch body closes the source on the server', async (t) => {
  const { state, stream } = endless();
  const { body } = await fetch(await urlOf(t, (_request, response) => stream.pipe(response)));
  t.is(
    (
      await _(body as ReadableStream)
        .take(2)
        .toArray()
    ).length,
    2,
  );
  t.true(await eventually(() => state.isClosed));
});

test('a response that breaks off rejects at both ends', async (t) => {
  const chunks = _<string>();
  let serving: Promise<unknown> | undefined;
  const url = await urlOf(t, (_request, response) => {
    serving = chunks.pipeTo(response).catch((error: unknown) => error);
    chunks.write('the start');
  });
  const reading = _(await download(url)).tap(() => chunks.writeError(boom));
  await t.throwsAsync(reading.toArray(), { code: 'ECONNRESET' });
  t.is(await serving, boom);
});

test('a server that reads only the start of an upload can still reply', async (t) => {
  const answer = async (incoming: IncomingMessage, response: ServerResponse) => {
    const header = await _<Buffer>(incoming).split().head().toPromise();
    // Long after the request has been released.
    await sleep(20);
    response.end(JSON.stringify(header));
  };
  const url = await urlOf(t, (incoming, response) => void answer(incoming, response));
  const upload = request(url, { method: 'POST' });
  upload.write('header\nand a body that does not end');
  const [response] = (await once(upload, 'response')) as [IncomingMessage];
  t.is(await json(response), 'header');
  upload.destroy();
});

test('a file is uploaded to a server that saves it', async (t) => {
  const url = await urlOf(t, (incoming, response) => {
    const saving = _(incoming)
      .through(createGunzip())
      .pipeTo(createWriteStream(inScratch('uploaded')));
    void saving.then(() => response.end());
  });
  const upload = request(url, { method: 'POST', agent: false });
  await Promise.all([once(upload, 'response'), _(createReadStream(zippedFile)).pipeTo(upload)]);
  t.is(readFileSync(inScratch('uploaded'), 'utf8'), text);
});
