// Holds parseSse and formatSse to a browser's own reader of server-sent events.
import test from 'ava';
import fc from 'fast-check';
import { chromium } from 'playwright-core';
import { formatSse, parseSse, type SseEvent } from '../../source/formats';
import { serve } from '../real/parts';
import { _ } from '../support';
import { executablePath, testInChromium } from './chromium';

/** In the page: all the events of one connection. */
const LISTEN = `(path) => new Promise((resolve) => {
  const source = new EventSource(path);
  const events = [];
  for (const event of ['message', 'a', ' a', 'a: b'])
    source.addEventListener(event, ({ data, lastEventId: id }) => events.push({ event, data, id }));
  source.onerror = () => (source.close(), resolve(events));
})`;

const bodies: Buffer[] = [];

const serving = serve(({ url = '' }, response) => {
  const body = bodies[Number(/^\/(\d+)$/.exec(url)?.[1])];
  response.setHeader('content-type', body === undefined ? 'text/html' : 'text/event-stream').end(body);
});

test.after.always(async () => (await serving).close());

/** What the browser makes of each stream. */
async function inBrowser(streams: Buffer[]): Promise<unknown> {
  const paths = streams.map((stream) => `/${bodies.push(stream) - 1}`);
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  try {
    const page = await browser.newPage();
    await page.goto((await serving).url, { timeout: 120_000 });
    return await page.evaluate(`Promise.all(${JSON.stringify(paths)}.map(${LISTEN}))`);
  } finally {
    await browser.close();
  }
}

testInChromium('parseSse gives the events that EventSource does', async (t) => {
  const fields = [
    'data',
    'data:',
    'data: x',
    'data:  y ',
    'data: \xc3\xa9\xff\xe2\x82',
    'Data: z',
    ' data: z',
    ': data',
  ];
  const others = [
    'event: a',
    'event:  a',
    'event:a: b',
    'event',
    'id: 1',
    'id:2',
    'id',
    'id: \0',
    'retry: x',
    '',
    '',
    '',
  ];
  const line = fc.tuple(fc.constantFrom(...fields, ...others), fc.constantFrom('\n', '\r\n', '\r', '\n\n'));
  const stream = fc.tuple(
    fc.constantFrom('', '\xef\xbb\xbf'),
    fc.array(line, { minLength: 8, maxLength: 20 }),
  );
  const streams = fc
    .sample(stream, { seed: 1, numRuns: 60 })
    .map((parts) => Buffer.from(parts.flat(2).join(''), 'latin1'));
  const ours = streams.map((bytes) =>
    _([bytes])
      .through(parseSse())
      .errors((error) => t.is(error.code, 'STRATH_CUT_SHORT'))
      .toArraySync(),
  );
  t.true(ours.flat().length > 100);
  t.deepEqual(ours, await inBrowser(streams));
});

testInChromium('EventSource reads what formatSse writes, and no field that was smuggled in', async (t) => {
  const events: SseEvent[] = [
    { event: 'message', data: '', id: '' },
    { event: ' a', data: ' one\n\nevent: a\n', id: ' 1' },
    { event: 'a: b', data: '😀\u2028\0', id: '2', retry: 5 },
  ];
  const smuggled = [
    { data: 'x', event: 'a\n\ndata: y' },
    { data: 'x', id: '3\revent: a' },
  ];
  const text = _([...smuggled, { comment: '\ndata: z\n' }, ...events])
    .through(formatSse())
    .errors((error) => t.is(error.code, 'STRATH_UNWRITABLE'));
  const expected = events.map(({ event, data, id }) => ({ event, data, id }));
  t.deepEqual(await inBrowser([Buffer.from(text.toArraySync().join(''))]), [expected]);
});
