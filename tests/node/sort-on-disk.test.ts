import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readlinkSync, statSync, truncateSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import fc from 'fast-check';
import { sortOnDisk } from '../../source/node';
import { originsOf } from '../offload/origins';
import { _, boom, coded, fail, itemsOf, range, record, resource, streamOf } from '../support';
import { testWith } from '../support/programs';
import { scratchFile, startNode, until } from './support';

const ascending = (a: number, b: number) => a - b;
const shuffled = (count: number) => range(count).map((n) => (n * 7919) % count);

/** An empty folder for a sort's files, and the paths of all that is in it. */
function place() {
  const directory = mkdtempSync(scratchFile('sort', ''));
  const paths = () =>
    readdirSync(directory, { recursive: true, encoding: 'utf8' }).map((name) => path.join(directory, name));
  return { directory, paths, isEmpty: () => readdirSync(directory).length === 0 };
}

test('it gives what a stable sort of an array gives, however much it spills', async (t) => {
  const { directory, isEmpty } = place();
  const keys = fc.array(fc.option(fc.nat(9), { nil: undefined, freq: 20 }), { maxLength: 150, size: 'max' });
  const holds = fc.asyncProperty(keys, fc.constantFrom(1, 500, 4000, Infinity), async (list, maxBytes) => {
    const rows = list.map((key, index) => (key === undefined ? undefined : { key, index }));
    const byKey = (a?: { key: number }, b?: { key: number }) => (a ?? fail()).key - (b ?? fail()).key;
    const sorted = await _(rows).through(sortOnDisk(byKey, { maxBytes, directory })).toArray();
    return isDeepStrictEqual(sorted, rows.toSorted(byKey)) && isEmpty();
  });
  await t.notThrowsAsync(fc.assert(holds, { seed: 5, numRuns: 40 }));
});

test('runs of many blocks, and values larger than a block, keep their order through several passes', async (t) => {
  const { directory } = place();
  const rows = shuffled(20_000).map(
    (n, index) => [n % 100, index, 'x'.repeat(n === 7 ? 700_000 : 0)] as const,
  );
  const step = sortOnDisk<(typeof rows)[0]>(([a], [b]) => a - b, {
    maxBytes: 200_000,
    directory: pathToFileURL(directory),
  });
  t.true(
    isDeepStrictEqual(
      await _(rows).through(step).toArray(),
      rows.toSorted(([a], [b]) => a - b),
    ),
  );
});

test('values survive as with structuredClone, in memory and on disk alike', async (t) => {
  const bytes = new Uint8Array([1, 2, 3, 4]);
  const loop: unknown[] = [];
  loop.push(loop);
  class Point {
    x = 1;
  }
  const values = [
    [null, -0, NaN, 5n, '\ud800 is half of a pair', new Date(3), /a/gi, Object('boxed'), new Array(2)],
    new Map([[{ key: 1 }, new Set([undefined])]]),
    { bytes, words: new Uint16Array(bytes.buffer), view: new DataView(bytes.buffer) },
    new RangeError('far', { cause: 1 }),
    new Point(),
    loop,
  ];
  for (const maxBytes of [1, Infinity]) {
    const step = sortOnDisk<unknown>(() => 0, { maxBytes, directory: place().directory });
    const [buffer, part, ...rest] = await _<unknown>([Buffer.from('abc'), bytes.subarray(1, 3), ...values])
      .through(step)
      .toArray();
    t.deepEqual(rest, structuredClone(values));
    t.deepEqual(
      [buffer, new Uint8Array((part as Uint8Array).buffer)],
      [Buffer.from('abc'), Uint8Array.of(2, 3)],
    );
    const views = rest[2] as { bytes: Uint8Array; words: Uint16Array };
    t.is(views.bytes.buffer, views.words.buffer);
  }
});

test('a source may reuse its object', async (t) => {
  const scratch = { n: 0 };
  const source = _([2, 3, 1]).map((n) => Object.assign(scratch, { n }));
  t.deepEqual(
    await source
      .through(sortOnDisk((a, b) => a.n - b.n))
      .pluck('n')
      .toArray(),
    [1, 2, 3],
  );
});

test("the source's errors pass, and a value that no file can hold is an error", async (t) => {
  const bad = [() => 1, new SharedArrayBuffer(1), new Blob([])] as never[];
  const sorted = streamOf(2, boom, ...bad, 1).through(
    sortOnDisk(ascending, { maxBytes: 1, directory: place().directory }),
  );
  t.deepEqual(coded(await itemsOf(sorted)), [boom, ...bad.map(() => 'NOT_CLONEABLE'), 1, 2]);
});

test('a value that is refused is named as the cause', async (t) => {
  const value = Symbol('item');
  t.like(await originsOf(_([value]).through(sortOnDisk(() => 0))), [{ value, stage: 'sortOnDisk' }]);
});

test.serial('only their owner can read the files, and few are open at once', async (t) => {
  const { directory, paths, isEmpty } = place();
  const openFiles = () =>
    existsSync('/proc/self/fd')
      ? readdirSync('/proc/self/fd', { withFileTypes: true })
          .map(({ name }) => `/proc/self/fd/${name}`)
          .filter((link) => existsSync(link) && readlinkSync(link).startsWith(directory)).length
      : 0;
  let [calls, mostOpen] = [0, 0];
  const watchful = (a: number, b: number) => {
    if (calls++ % 50 === 0) mostOpen = Math.max(mostOpen, openFiles());
    return a - b;
  };
  const input = _<number>();
  const items = record(input.through(sortOnDisk(watchful, { maxBytes: 1, directory })));
  for (const n of shuffled(200)) input.write(n);
  await until(() => paths().length === 201);
  t.deepEqual(new Set(paths().map((file) => statSync(file).mode & 0o777)), new Set([0o700, 0o600]));
  input.end();
  await until(() => items.includes(_.nil));
  t.deepEqual(items, [...range(200), _.nil]);
  t.true(mostOpen <= 65, `${mostOpen} files were open`);
  t.deepEqual([isEmpty(), openFiles()], [true, 0]);
});

test('the files go when it is cancelled while reading, or its reader stops early', async (t) => {
  const { directory, paths, isEmpty } = place();
  const step = sortOnDisk(ascending, { maxBytes: 10_000, directory });
  const { stream, state } = resource();
  const endless = stream.through(step).resume();
  await until(() => paths().length > 3);
  t.regex(endless.explain(), /sortOnDisk to sort on disk/);
  endless.destroy();
  await until(() => isEmpty() && state.isReleased);
  t.deepEqual(await _(shuffled(20_000)).through(step).take(2).toArray(), [0, 1]);
  await until(isEmpty);
});

test('a compare that throws ends the stream, wherever the sort has got to', async (t) => {
  const { directory, isEmpty } = place();
  for (const maxBytes of [1, 200, Infinity]) {
    const items = await itemsOf(_(shuffled(30)).through(sortOnDisk<number>(fail, { maxBytes, directory })));
    t.deepEqual([items, isEmpty()], [[boom], true]);
  }
});

test('a directory that is missing, or a file that is cut short, is an error that ends the stream', async (t) => {
  const { directory, paths, isEmpty } = place();
  const missing = _([2, 1]).through(sortOnDisk(ascending, { maxBytes: 1, directory: `${directory}/absent` }));
  await t.throwsAsync(missing.done(), {
    code: 'STRATH_DISK_FAILED',
    message: /temporary files in .*absent \(ENOENT/,
  });
  const input = _<number>();
  const items = itemsOf(input.through(sortOnDisk(ascending, { maxBytes: 1, directory })));
  for (const n of [2, 1]) input.write(n);
  await until(() => paths().length === 3);
  truncateSync(paths().find((file) => path.basename(file) === '0') as string, 6);
  input.end();
  t.deepEqual([coded(await items), isEmpty()], [['DISK_FAILED'], true]);
});

const sorting = (directory: string, rest: string) => `const _ = require('strath');
  const step = require('strath/node').sortOnDisk((a, b) => b - a, { maxBytes: 1e6, directory: ${JSON.stringify(directory)} });
  _.range(0, 1e5).through(step)${rest}`;

testWith('sh')('a full disk is a clear error, and leaves no file', (t) => {
  const { directory } = place();
  const report = '.done().catch((error) => console.log(error.message, fs.readdirSync(process.argv[1])))';
  // A limit on a file's size makes the system refuse writes as a full disk does, after a short one.
  const command = [
    '-c',
    'ulimit -f 64; exec "$@"',
    'sh',
    process.execPath,
    '-e',
    sorting(directory, report),
    directory,
  ];
  t.regex(
    String(spawnSync('sh', command).stdout),
    /^sortOnDisk: the disk is full at .* give another directory .* \[\]\n$/,
  );
});

test('the files go when the program exits, throws or is interrupted', async (t) => {
  for (const ending of [
    'process.exit()',
    'setImmediate(() => missing)',
    "process.kill(process.pid, 'SIGINT')",
  ]) {
    const { directory, isEmpty } = place();
    const reader = `.pull(() => { console.log(fs.readdirSync(process.argv[1]).length); setInterval(() => {}, 1000); ${ending}; })`;
    const { output, exited } = startNode(t, ['-e', sorting(directory, reader), directory]);
    await exited;
    t.deepEqual([output[0], isEmpty()], ['1', true]);
  }
});

test('it sorts far more than the heap holds, even of fields cut from larger texts', async (t) => {
  const program = `const _ = require('strath');
    const { sortOnDisk } = require('strath/node');
    const step = sortOnDisk((a, b) => a.n - b.n, { maxBytes: 8e6, directory: process.argv[1] });
    const rowOf = (n) => ({ n: (n * 7919) % 3e4, text: Buffer.alloc(40_000, 'a').toString().slice(0, 4000) });
    _.range(0, 3e4).map(rowOf).through(step).reduce(0, (count, { n }) => count + (n === count)).each(console.log);`;
  const { output, exited } = startNode(t, ['--max-old-space-size=48', '-e', program, place().directory]);
  await exited;
  t.deepEqual(output, ['30000']);
});

test('wrong arguments throw at the call', (t) => {
  const calls: [() => unknown, RegExp][] = [
    [() => sortOnDisk('id' as never), /sortOnDisk: compare must be a function/],
    [() => sortOnDisk(ascending, 5 as never), /options must be an object/],
    [() => sortOnDisk(ascending, { maxBytes: 0 }), /maxBytes must be a number from 1/],
    [() => sortOnDisk(ascending, { maxBytes: '64M' as never }), /maxBytes/],
    [() => sortOnDisk(ascending, { directory: '' }), /directory must be a path or a file: URL/],
  ];
  for (const [call, message] of calls) t.throws(call, { code: 'STRATH_INVALID_ARGUMENT', message });
});
