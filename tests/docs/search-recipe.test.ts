// The one recipe that is a web page, run in Chromium as it is printed.
import type { ServerResponse } from 'node:http';
import test from 'ava';
import { chromium } from 'playwright-core';
import { executablePath, testInChromium } from '../browser/chromium';
import { eventually, serve } from '../real/parts';
import { nodesOf, read } from './pages';

const html = nodesOf(read('docs/recipes/search-as-you-type.md')).find(({ lang }) => lang === 'html')?.value;

/** The response to the search for "slow", which is never sent. */
let slow: ServerResponse | undefined;

const serving = serve(({ url = '' }, response) => {
  const query = new URL(url, 'http://localhost').searchParams.get('q');
  if (url.startsWith('/node_modules/strath/dist/'))
    response.end(read(url.replace('/node_modules/strath/', '')));
  else if (query === null) response.setHeader('content-type', 'text/html; charset=utf-8').end(html);
  else if (query === 'slow') slow = response;
  else if (query === 'bad') response.writeHead(500).end();
  else response.end(JSON.stringify([`${query} 1`, `${query} 2`]));
});

test.after.always(async () => (await serving).close());

testInChromium('the search page cancels an overtaken search, and outlives a failed one', async (t) => {
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  t.teardown(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto((await serving).url);
  const search = async (query: string, expected: string) => {
    await page.fill('input', query);
    await page.waitForFunction(
      `document.querySelector('output').textContent === ${JSON.stringify(expected)}`,
    );
  };

  await page.fill('input', 'slow');
  t.true(await eventually(() => slow !== undefined));
  await search(' a&b ', 'a&b 1, a&b 2');
  t.true(await eventually(() => slow?.closed === true));

  await search('bad', 'Search failed: The server answered 500');
  await search('good', 'good 1, good 2');
  await search('', '');
});
