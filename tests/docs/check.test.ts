import test from 'ava';
import { checkExamples, type Fault } from './check';
import { examplesIn } from './examples';

const fence = (...lines: string[]) => ['```ts', ...lines, '```'].join('\n');

/** Pages that the check must pass. */
const SOUND = {
  'output of a later turn': fence('setTimeout(() => _([1]).each(console.log), 20); // => 1'),
  'a blank line of output': fence("console.log('a\\n\\nb');", '// => a', '// =>', '// => b'),
  'an import of its own': fence("import { of } from 'strath';", 'of(1).each(console.log); // => 1'),
  'an expected type error': fence('// @ts-expect-error', '_([1]).split();'),
  'an empty folder, in which its module is': fence(
    "import { readdirSync, writeFileSync } from 'node:fs';",
    "writeFileSync('a', '');",
    "console.log(readdirSync(new URL('.', import.meta.url))); // => [ 'a' ]",
  ),
  'a block that is no program': '```sh\nnpm test\n```',
};

/** Pages that it must fail, with the line and the message. */
const FAULTY: Record<string, [page: string, line: number, message: RegExp]> = {
  'a wrong output': [fence('_([1, 2]).each(console.log);', '// => 1', '// => 3'), 4, /=> 3\nbut.*=> 2$/s],
  'output that is not shown': [fence('setTimeout(() => console.log(1), 20);'), 2, /shows: nothing/],
  'output that never comes': [fence('_([1]).tap(console.log);', '// => 1'), 3, /prints: nothing/],
  'a type error': [fence('const n = 1;', "_([n]).take('2');"), 3, /'string' is not assignable/],
  'an implicit any': [fence('const same = (value) => value;'), 2, /implicitly has an 'any'/],
  'a silenced compiler': [fence('// @ts-nocheck'), 2, /Only @ts-expect-error/],
  'a throw': [fence("throw new Error('boom');"), 2, /ended the process.*boom/s],
  'a late throw': [fence("setTimeout(() => { throw new Error('boom'); }, 20);"), 2, /boom/],
  'a rejection': [fence("void Promise.reject(new Error('boom'));"), 2, /boom/],
  'an exit': [fence('process.exit(0);'), 2, /ended the process/],
  'an exit code': [fence('process.exitCode = 1;'), 2, /ended the process/],
  'an await that never settles': [fence('await _().toArray();'), 2, /never settles/],
  'no code': [fence(), 2, /empty/],
  JavaScript: ['```js\n1;\n```', 2, /marked "js"/],
  'no language': ['~~~\n1;\n~~~', 2, /marked ""/],
  'an indented block': ['Text.\n\n    1;', 4, /marked ""/],
  'a block in a list': ['- Text.\n\n  ```ts\n  console.log(1);\n  ```', 4, /shows: nothing/],
};

let faults: Fault[];
const faultsOf = (name: string) => faults.filter(({ file }) => file === `${name}.md`);

test.before(async () => {
  const pages = [
    ...Object.entries(FAULTY).map(([name, [page]]) => [name, page] as const),
    ...Object.entries(SOUND),
  ];
  faults = await checkExamples(pages.flatMap(([name, page]) => examplesIn(`${name}.md`, page)));
});

for (const name of Object.keys(SOUND)) {
  test(`passes ${name}`, (t) => {
    t.deepEqual(faultsOf(name), []);
  });
}

for (const [name, [, line, message]] of Object.entries(FAULTY)) {
  test(`fails ${name}`, (t) => {
    const found = faultsOf(name);
    t.deepEqual(
      found.map((fault) => fault.line),
      [line],
    );
    t.regex(found[0]?.message ?? '', message);
  });
}

test('fails an example that runs for ever', async (t) => {
  const examples = examplesIn('page.md', fence('setInterval(() => 0, 10);'));
  t.like(await checkExamples(examples, { patience: 200 }), [{ message: 'The example never finishes.' }]);
});

test('finds each example of a comment, with its line', (t) => {
  const source = [
    '/**',
    ' * Text.',
    ' * @example',
    ' * a;',
    ' *   b;',
    ' * @twin none',
    ' * @example',
    ' * c;',
  ];
  const found = examplesIn('file.ts', [...source, ' */', '/** @example d; */'].join('\n'));
  t.deepEqual(
    found.map(({ line, code }) => [line, code]),
    [
      [4, 'a;\n  b;'],
      [8, 'c;'],
      [10, 'd;'],
    ],
  );
});
