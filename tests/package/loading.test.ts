// The build for Node loads part of the library at its first use.
import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import test from 'ava';

/** Runs a program on the built package, and gives what it evaluates to. */
async function resultOf(body: string): Promise<unknown> {
  const program = `const _ = require('strath');
    const isWhole = () => Object.keys(require.cache).some((file) => file.endsWith('deferred.js'));
    const numbers = Array.from({ length: 200_000 }, (_unused, index) => index);
    Promise.resolve((() => { ${body} })()).then((result) => console.log(JSON.stringify(result)));`;
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', program], {
    cwd: path.join(__dirname, '../..'),
  });
  return JSON.parse(stdout);
}

test("none of Highland's functions loads a file", async (t) => {
  const culprits = await resultOf(`
    const highland = require('highland');
    const owners = [[_, highland], [_([]), highland([])]];
    const names = owners.map(([, theirs]) => Object.keys(typeof theirs === 'function' ? theirs : Object.getPrototypeOf(theirs)));
    const isStub = (member) => /deferred/.test(String(member));
    return [isStub(_([]).window), owners.flatMap(([ours], index) => names[index].filter((name) => isStub(ours[name])))];`);
  t.deepEqual(culprits, [true, []]);
});

test('the rest comes at its first use, or once the process is busy', async (t) => {
  const short = '_(numbers).take(1000).map(String).toArray(() => {}); const before = isWhole();';
  t.deepEqual(await resultOf(`${short} _([]).window(2); return [before, isWhole()];`), [false, true]);
  t.deepEqual(
    await resultOf(`${short} _(numbers.values()).map(String).done(() => {}); return [before, isWhole()];`),
    [false, true],
  );
});

test('it joins the same engine after the cache of modules has been emptied', async (t) => {
  const result = await resultOf(`
    for (const file of Object.keys(require.cache)) delete require.cache[file];
    const windows = _([1, 2, 3]).window(2);
    return [windows.constructor === _().constructor, windows.toArraySync().join(' ')];`);
  t.deepEqual(result, [true, '1,2 2,3']);
});

test('a busy pipeline does without the compiler if no file can be read', async (t) => {
  const result = await resultOf(`
    require('node:fs').readFileSync = () => { throw Object.assign(new Error('mocked'), { code: 'ENOENT' }); };
    return [_(numbers).map((n) => n * 2).reduce(0, _.add).toArraySync(), isWhole()];`);
  t.deepEqual(result, [[39_999_800_000], false]);
});
