import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test from 'ava';
import { codesInSource, MEANINGS } from '../../scripts/generate/error-codes';
import { FAMILIES, OTHERS, placeOf } from '../../scripts/generate/families';
import { findStale, update } from '../../scripts/generate/output';
import { anchorOf } from '../../scripts/generate/reference';
import { _ } from '../support';
import { filesOfManual, nodesOf, read, ROOT, textOf } from './pages';

const load = createRequire(__filename) as (name: string) => object;
const manifest = load('../../package.json') as { exports: object; files: string[] };
const pages = filesOfManual().filter((file) => file.endsWith('.md'));
const reference = pages.filter((file) => file.startsWith('docs/reference/'));

/** Parsing takes most of the time here, so each page is parsed once. */
const parsed = new Map(pages.map((page) => [page, nodesOf(read(page))]));

const headingsOf = (page: string): string[] =>
  (parsed.get(page) ?? []).filter(({ type }) => type === 'heading').map(textOf);

/** The names that some pages describe: under a heading, in a list of members or as an alias. */
function namesIn(some: string[]): Set<string | undefined> {
  const found = some
    .map(read)
    .join('\n')
    .matchAll(/(?:^#+ |^- |Also named |also has )`(?:readonly |stream\[')?([^`'<(:]+)/gm);
  return new Set([...found].map(([, name]) => name));
}

const isLeftOut = (name: string): boolean => /^(_[a-z]|@@|constructor$)/.test(name);

test('every method and property of a stream has an entry', (t) => {
  const names: string[] = [];
  for (let owner: unknown = _(); owner !== Object.prototype; owner = Object.getPrototypeOf(owner))
    names.push(...Object.getOwnPropertyNames(owner));
  const described = namesIn(reference);
  t.deepEqual(
    [...names, '[Symbol.asyncIterator]', '[Symbol.asyncDispose]'].filter(
      (name) => !isLeftOut(name) && !described.has(name),
    ),
    [],
  );
});

test('`_` and every function of it has an entry, or is shown as a twin', (t) => {
  const text = reference.map(read).join('\n');
  const isDescribed = (name: string) =>
    [`### \`_.${name}\``, `Twin: \`_.${name}(`, `- \`_['${name}']\``].some((form) => text.includes(form));
  const entries = Object.entries(_);
  const isAlias = (name: string, value: unknown) =>
    text.includes(`Also named \`${name}\``) &&
    entries.some(([other, same]) => same === value && isDescribed(other));
  t.true(text.includes('### `_()`'));
  t.deepEqual(
    entries.filter(([name, value]) => !isDescribed(name) && !isAlias(name, value)).map(([name]) => name),
    [],
  );
});

test('every exported type has an entry', (t) => {
  const described = namesIn(reference).add('Stream');
  const types = [...read('source/index.ts').matchAll(/export (?:type|interface) (\w+)/g)];
  t.not(types.length, 0);
  t.deepEqual(
    types.map(([, name]) => name).filter((name) => !described.has(name)),
    [],
  );
});

for (const subpath of Object.keys(manifest.exports).flatMap(
  (key) => /^\.\/(?!lib$|types$)(\w+)$/.exec(key)?.[1] ?? [],
)) {
  test(`every export of strath/${subpath} has an entry on its page`, (t) => {
    const page = `docs/reference/${subpath}.md`;
    const described = namesIn([page]);
    // strath/lean links to the entries that it shares with the main entry.
    if (subpath === 'lean') for (const [, name] of read(page).matchAll(/`(\w+)`/g)) described.add(name);
    t.deepEqual(
      Object.keys(load(`../../source/${subpath}`)).filter((name) => !described.has(name)),
      [],
    );
  });
}

test('the families name nothing that is gone', (t) => {
  const headings = new Set(reference.flatMap(headingsOf).map((heading) => heading.replace(/^_\./, '')));
  const listed = FAMILIES.flatMap(({ sections }) => Object.values(sections).join(' ').split(' '));
  t.deepEqual(
    listed.filter((name) => !headings.has(name === 'create' ? '_()' : name)),
    [],
  );
});

test('an entry that no family names goes to the page for its folder', (t) => {
  t.like(placeOf('novel', 'operators/novel'), { page: 'transforming', section: 'Others' });
  t.like(placeOf('novel', 'core/novel'), { page: 'stream', section: 'Others' });
  t.like(placeOf('map', 'node/map'), { page: 'node', section: 'Others' });
});

test('every entry opens with one short sentence, and then an example', (t) => {
  const entries = reference
    .filter((page) => !page.endsWith('/types.md'))
    .flatMap((page) => read(page).split(/^### /m).slice(1))
    .map((entry) => entry.split('\n\n'));
  const isPlain = ([, opening = '', example = '']: string[]) =>
    /^[A-Z].*\.$/s.test(opening) &&
    !/\.\s+[A-Z`]/.test(opening) &&
    opening.split(/\s+/).length <= 25 &&
    example.startsWith('```ts');
  t.not(entries.length, 0);
  t.deepEqual(
    entries.filter((entry) => !isPlain(entry)).map(([heading]) => heading),
    [],
  );
});

test('every type opens with a sentence', (t) => {
  const entries = read('docs/reference/types.md').split(/^### /m).slice(1);
  t.not(entries.length, 0);
  t.deepEqual(
    entries.map((entry) => entry.split('\n\n')).filter(([, opening = '']) => !/^(?!```).*\.$/s.test(opening)),
    [],
  );
});

test('no entry is left without a section', (t) => {
  t.deepEqual(
    reference.filter((page) => headingsOf(page).includes(OTHERS)),
    [],
  );
});

test('the table of error codes has those of the source, and no others', (t) => {
  t.deepEqual(Object.keys(MEANINGS), codesInSource());
});

test('no two headings on a page of the reference share an anchor', (t) => {
  for (const page of reference) {
    const anchors = headingsOf(page).map(anchorOf);
    t.deepEqual(anchors, [...new Set(anchors)], page);
  }
});

/** The links that stay within the project, each with the file and the anchor that it leads to. */
const links = [...parsed].flatMap(([page, nodes]) =>
  nodes.flatMap(({ url, position }) => {
    if (url === undefined || /^\w+:/.test(url)) return [];
    const [file, anchor] = url.split('#');
    const target = file ? path.posix.join(path.posix.dirname(page), file) : page;
    return { page, target, anchor, place: `${page}:${position.start.line}: ${url}` };
  }),
);

test('every link within the manual leads somewhere', (t) => {
  const anchors = new Map(pages.map((page) => [page, headingsOf(page).map(anchorOf)]));
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(path.join(ROOT, target)) ||
      (anchor !== undefined && anchors.get(target)?.includes(anchor) === false),
  );
  t.deepEqual(
    broken.map(({ place }) => place),
    [],
  );
});

test('the package has the manual, and all that its pages for users link to', (t) => {
  const shipped = ['README.md', 'LICENSE', 'package.json', ...manifest.files];
  const forContributors = ['docs/architecture.md', 'docs/performance.md'];
  const missing = links.filter(
    ({ page, target }) => !forContributors.includes(page) && !shipped.includes(target.split('/')[0] ?? ''),
  );
  t.deepEqual(
    missing.map(({ place }) => place),
    [],
  );
});

test('a page that is missing, out of date or left over is stale until it is updated', async (t) => {
  const root = mkdtempSync(path.join(tmpdir(), 'strath-reference-'));
  t.teardown(() => rmSync(root, { recursive: true }));
  for (const name of ['same', 'old', 'gone']) update(path.join(root, `docs/reference/${name}.md`), 'Old.\n');
  update(path.join(root, 'docs/guide.md'), 'By hand.\n');
  const wanted = {
    'docs/reference/same.md': 'Old.',
    'docs/reference/old.md': 'New.',
    'docs/reference/new.md': 'New.',
  };
  const stale = await findStale(root, wanted);
  t.deepEqual(
    [...stale.keys()],
    ['old', 'new', 'gone'].map((name) => `docs/reference/${name}.md`),
  );
  for (const [name, text] of stale) update(path.join(root, name), text);
  t.is((await findStale(root, wanted)).size, 0);
  t.is(readFileSync(path.join(root, 'docs/reference/old.md'), 'utf8'), 'New.\n');
});
