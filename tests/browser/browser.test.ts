import { EventEmitter, once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { createRequire } from 'node:module';
import path from 'node:path';
import { Readable } from 'node:stream';
import { runInNewContext, runInThisContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import test, { type ExecutionContext } from 'ava';
import { type BuildOptions, buildSync } from 'esbuild';
import { type Browser, chromium, type Page } from 'playwright-core';
import type * as lean from '../../source/lean';
import { serve } from '../real/parts';
import { executablePath, testInChromium } from './chromium';

/** What a user's bundler makes of the built package, with no shims. */
function bundle(options: BuildOptions): string {
  const { outputFiles } = buildSync({
    ...options,
    bundle: true,
    minify: true,
    platform: 'browser',
    write: false,
  });
  return outputFiles.map(({ text }) => text).join('');
}

const script = bundle({ entryPoints: [path.join(__dirname, 'page.mjs')] });
const events = new EventEmitter();

const routes: Record<string, (response: ServerResponse) => unknown> = {
  '/page.js': (response) => response.setHeader('content-type', 'text/javascript').end(script),
  '/cities.csv.gz': (response) =>
    response.end(gzipSync('city,people\r\n"Zürich, CH",443037\r\n東京,14e6\r\n')),
  '/acknowledge': (response) => response.end(() => events.emit('acknowledged')),
  async '/lines'(response) {
    for (const line of ['one', 'two', 'three']) {
      response.write(`${line}\n`);
      await once(events, 'acknowledged');
    }
    response.end();
  },
  '/endless': (response) => response.on('close', () => events.emit('cancelled')).write('a\nb\nc\n'),
};

/** A page that uses the library by a script tag. */
function tagPage(file: string): string {
  return `<!doctype html><output></output>
    <script>const before = Object.keys(window);</script>
    <script src="/dist/${file}"></script>
    <script>
      const added = Object.keys(window).filter((name) => !before.includes(name)).sort();
      strath([1, 2]).map((n) => n * 2).toArray((values) => {
        document.querySelector('output').value = JSON.stringify({ added, isOne: strath === highland, values });
      });
    </script>`;
}

for (const file of ['highland.js', 'highland.min.js']) {
  const text = readFileSync(path.join(__dirname, '../../dist', file));
  routes[`/dist/${file}`] = (response) => response.setHeader('content-type', 'text/javascript').end(text);
  routes[`/tag/${file}`] = (response) => response.setHeader('content-type', 'text/html').end(tagPage(file));
}

const POLICIES = { '/open': undefined, '/strict': "default-src 'self'" };

const serving = serve(({ url = '' }, response) => {
  // Chromium would otherwise hold back the first bytes, to guess their type.
  response.setHeader('x-content-type-options', 'nosniff');
  if (routes[url] !== undefined) return void routes[url](response);
  const policy = POLICIES[url as keyof typeof POLICIES];
  if (policy !== undefined) response.setHeader('content-security-policy', policy);
  response.setHeader('content-type', 'text/html; charset=utf-8');
  response.end(
    '<!doctype html><nav><button>A</button><button>B</button></nav><script src="/page.js"></script>',
  );
});

let launching: Promise<Browser> | undefined;

test.after.always(async () => {
  (await serving).close();
  await (await launching)?.close();
});

/** Runs one scene of page.mjs, and gives its result. */
async function play(
  t: ExecutionContext,
  address: string,
  act?: (page: Page) => Promise<void>,
): Promise<unknown> {
  launching ??= chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  const page = await (await launching).newPage();
  t.teardown(() => page.close());
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => t.fail(`The page threw ${error.message}`));
  await page.goto((await serving).url + address);
  await act?.(page);
  return JSON.parse(await page.locator('output').innerText());
}

for (const [page, policy] of Object.entries(POLICIES)) {
  const where = policy === undefined ? 'with no policy' : 'without unsafe-eval';

  testInChromium(`${where}, a fetch body is read as it arrives`, async (t) => {
    t.deepEqual(await play(t, `${page}#fetch`), ['one', 'two', 'three']);
  });

  testInChromium(`${where}, an early finish cancels the request`, async (t) => {
    const cancelled = once(events, 'cancelled');
    t.deepEqual(await play(t, `${page}#cancel`), ['a', 'b']);
    await cancelled;
  });

  testInChromium(`${where}, zipped CSV is parsed`, async (t) => {
    t.deepEqual(await play(t, `${page}#csv`), [
      { city: 'Zürich, CH', people: 443_037 },
      { city: '東京', people: 14_000_000 },
    ]);
  });

  testInChromium(`${where}, clicks are streamed, and then no longer heard`, async (t) => {
    const result = await play(t, `${page}#clicks`, async (opened) => {
      for (const name of ['B', 'A']) await opened.getByRole('button', { name }).click();
    });
    t.deepEqual(result, { labels: ['B', 'A'], heard: 2 });
  });

  testInChromium(`${where}, long pipelines give the right answers`, async (t) => {
    const { sums, attempts } = (await play(t, `${page}#long`)) as { sums: number[]; attempts: string[] };
    t.deepEqual(sums, [250_000_000_000, 500_000_000_000]);
    // Each refusal is reported to the site's owner, so there must be no second.
    if (policy === undefined) t.deepEqual([...new Set(attempts)], ['compiled']);
    else t.deepEqual(attempts, ['EvalError']);
  });
}

const SCENES: Record<string, [scene: string, result: unknown]> = {
  "the browser's Observable is unsubscribed from": ['observable', { values: ['first'], isTornDown: true }],
  'a turn waits for no timer': ['turns', [1, 2]],
  'text is read from shared and resizable memory': [
    'memory',
    [
      ['é', 'é'],
      ['é', 'é', ''],
    ],
  ],
  "an element with the id Buffer is not taken for Node's class": ['elementNamedBuffer', ['é']],
  'a transform that terminates has not failed': ['terminate', [0]],
  'pipeTo a closed writable rejects': ['closedWritable', 'STRATH_PREMATURE_CLOSE'],
};

for (const [title, [scene, result]] of Object.entries(SCENES))
  testInChromium(title, async (t) => void t.deepEqual(await play(t, `/open#${scene}`), result));

testInChromium('toNodeStream says that it needs Node', async (t) => {
  t.regex(JSON.stringify(await play(t, '/open#nodeOnly')), /"error":.*needs Node/);
});

for (const file of ['highland.js', 'highland.min.js']) {
  testInChromium(`a script tag for dist/${file} sets the two globals, and no others but nil`, async (t) => {
    t.deepEqual(await play(t, `/tag/${file}`), {
      added: ['highland', 'nil', 'strath'],
      isOne: true,
      values: [2, 4],
    });
  });
}

test('a bundle leaves out nothing that Node gets', (t) => {
  const contents = `
    const _ = require('strath');
    const owners = [_];
    for (let owner = _(); owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) owners.push(owner);
    report(owners.map((owner) => Object.getOwnPropertyNames(owner).sort()).join(' / '));`;
  const answers: string[] = [];
  const report = (names: string) => answers.push(names);
  runInNewContext(`'use strict';${bundle({ stdin: { contents, resolveDir: __dirname } })}`, { report });
  (runInThisContext(`(require, report) => {${contents}}`) as (...given: unknown[]) => void)(
    createRequire(__filename),
    report,
  );
  t.regex(answers[0] ?? '', /,mapAsync,/);
  t.is(answers[0], answers[1]);
});

test('a bundle of strath/lean reads a push generator through from, and a Node stream as an iterable', async (t) => {
  const contents = `
    import { from, pipe, toArray } from 'strath/lean';
    report({ from, pipe, toArray });`;
  let bundled = {} as Pick<typeof lean, 'from' | 'pipe' | 'toArray'>;
  const report = (given: typeof bundled) => (bundled = given);
  (
    runInThisContext(`(report) => {${bundle({ stdin: { contents, resolveDir: __dirname } })}}`) as (
      given: unknown,
    ) => void
  )(report);
  const { from, pipe, toArray } = bundled;
  const generator = (push: (error: null, value: unknown) => void) =>
    push(null, Reflect.get(globalThis, 'nil'));
  t.throws(() => pipe(generator), { code: 'STRATH_INVALID_SOURCE', message: /from\(\)/ });
  t.deepEqual(await pipe(from(generator), toArray()), []);
  t.deepEqual(await pipe(Readable.from([1, 2]), toArray()), [1, 2]);
});

test('a bundle has one copy, whether it is imported or required', (t) => {
  const contents = `
    import _, { map } from 'strath';
    import { parseCsv } from 'strath/formats';
    import { of } from 'strath/lean';
    const required = require('strath');
    report(require('strath/lib') === _, of(1).constructor === _().constructor);
    report(required === _, required.map === map, require('strath/formats').parseCsv === parseCsv);
    report(parseCsv()(['a']).constructor === _().constructor);`;
  const answers: unknown[] = [];
  const report = (...given: unknown[]) => answers.push(...given);
  runInNewContext(bundle({ stdin: { contents, resolveDir: __dirname } }), {
    report,
    TextDecoder,
    TextEncoder,
  });
  t.deepEqual(answers, [true, true, true, true, true, true]);
});
