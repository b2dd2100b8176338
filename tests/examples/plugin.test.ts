import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';
import { buildSync } from 'esbuild';
import { chromium } from 'playwright-core';
import { executablePath, testInChromium } from '../browser/chromium';
import { range } from '../support';

const ROOT = path.join(__dirname, '..', '..');
const EXAMPLE = path.join(ROOT, 'examples', 'plugin');
const NAMES = ['a', 'b', 'c'];

/** More files than any buffer on the way holds. Every tenth is empty, and the others have two lines. */
const filesOf = (folder: string) =>
  range(50).map((index) => ({
    name: `${100 + index}.txt`,
    text: index % 10 === 0 ? '' : `${folder}\né${index}`,
  }));

function listingOf(folder: string): string {
  const files = filesOf(folder).filter(({ text }) => text !== '');
  return files
    .map(({ name, text }, at) => `${name}\n${2 * at + 1} ${text.replace('\n', `\n${2 * at + 2} `)}\n`)
    .join('');
}

const home = mkdtempSync(path.join(tmpdir(), 'strath-plugin-'));

test.before(() => {
  for (const folder of NAMES) {
    mkdirSync(path.join(home, folder));
    for (const { name, text } of filesOf(folder)) writeFileSync(path.join(home, folder, name), text);
  }
});

test.after.always(() => rmSync(home, { recursive: true }));

const node = (...parameters: string[]) =>
  promisify(execFile)(process.execPath, parameters, {
    cwd: home,
    env: { ...process.env, NODE_V8_COVERAGE: '' },
  });

test("plugin: one pipeline serves several of Node's at once", async (t) => {
  t.deepEqual(await node(EXAMPLE, ...NAMES), { stdout: NAMES.map(listingOf).join(''), stderr: '' });
});

test('plugin: it serves several gulp tasks at once', async (t) => {
  await node(
    path.join(ROOT, 'node_modules/gulp/bin/gulp.js'),
    '-f',
    path.join(EXAMPLE, 'gulpfile.js'),
    '--cwd',
    home,
  );
  for (const folder of NAMES) {
    const output = path.join(home, 'numbered', folder);
    const files = readdirSync(output)
      .sort()
      .map((name) => `${name}\n${readFileSync(path.join(output, name), 'utf8')}`);
    // gulp gives the files in the order of the folder's entries, which decides which numbers each gets.
    const numbers = files.join('').match(/^\d+(?= )/gm) ?? [];
    t.deepEqual(
      numbers.map(Number).sort((a, b) => a - b),
      range(91).slice(1),
    );
    t.is(files.join('').replace(/^\d+ /gm, ''), listingOf(folder).replace(/^\d+ /gm, ''));
  }
});

testInChromium('plugin: it serves pipeThrough in a browser, at once and again', async (t) => {
  const entryPoints = [path.join(EXAMPLE, 'page.js')];
  const [script] = buildSync({ entryPoints, bundle: true, platform: 'browser', write: false }).outputFiles;
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  t.teardown(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const errors: unknown[] = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.setContent('<input type="file" multiple><pre></pre>'.repeat(NAMES.length));
  await page.addScriptTag({ content: script?.text ?? '' });
  for (const folders of [NAMES, NAMES.toReversed()]) {
    // All in one task, so that the uses overlap.
    await page.evaluate(`${JSON.stringify(folders.map(filesOf))}.forEach((files, index) => {
      const [input, chosen] = [document.querySelectorAll('input')[index], new DataTransfer()];
      for (const { name, text } of files) chosen.items.add(new File([text], name));
      input.files = chosen.files;
      input.dispatchEvent(new Event('change'));
    })`);
    await page.waitForFunction(
      `[...document.querySelectorAll('pre')].every((pre) => pre.textContent.includes('é49'))`,
    );
    t.deepEqual(await page.locator('pre').allTextContents(), folders.map(listingOf));
  }
  t.deepEqual(errors, []);
});
