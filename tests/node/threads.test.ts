import { execFile } from 'node:child_process';
import { relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import type { Worker } from 'node:worker_threads';
import test from 'ava';
import { mapThreads } from '../../source/node';
import runTask from '../../source/node/thread';
import { originsOf } from '../offload/origins';
import { _, fail, itemsOf, range, record } from '../support';
import { precompileThread, scratchFile, threadEntry, until } from './support';

precompileThread();

let modules = 0;
const moduleOf = (code: string) => scratchFile(`${modules++}.mjs`, code);
const identity = moduleOf('export default (x) => x;');
const codesOf = (items: unknown[]) =>
  items.map((item) => (item instanceof Error ? (Reflect.get(item, 'code') as unknown) : item));

const threads = new Set<Worker>();
// In a hook, so as not to count the thread that esbuild has just started.
test.before(() => {
  process.on('worker', (thread) => {
    threads.add(thread.on('exit', () => threads.delete(thread)));
  });
});

test.serial('it takes CommonJS and ES modules, by path or URL', async (t) => {
  const common = scratchFile('common.cjs', 'module.exports = (n) => n + 1;');
  const compiled = scratchFile('compiled.js', 'exports.__esModule = true; exports.default = (n) => n + 1;');
  const modern = pathToFileURL(moduleOf('const one = await 1; export default async (n) => n + one;'));
  for (const path of [relative('.', common), compiled.slice(0, -3), modern, modern.href])
    t.deepEqual(
      await _([1, 2])
        .through(mapThreads(path, { threads: 1 }))
        .toArray(),
      [2, 3],
    );
});

test.serial('it keeps order across threads, and they are gone at the end', async (t) => {
  // The first item waits for the second, which only another thread can be running.
  const gate = JSON.stringify(`${scratchFile('gate', '')}.open`);
  const path = moduleOf(`import { existsSync, writeFileSync } from 'node:fs';
    export default async (n) => {
      if (n === 1) writeFileSync(${gate}, '');
      while (n === 0 && !existsSync(${gate})) await new Promise((resolve) => setTimeout(resolve, 5));
      return n * 2;
    };`);
  const results = await _(range(20_000))
    .through(mapThreads(path, { threads: 2 }))
    .toArray();
  t.deepEqual(
    results,
    range(20_000).map((n) => n * 2),
  );
  t.is(threads.size, 0);
});

test.serial('unordered, a stuck item holds up no other', async (t) => {
  const path = moduleOf('export default (n) => (n === 0 ? new Promise(() => {}) : n);');
  const stream = _(range(4)).through(mapThreads(path, { threads: 2, ordered: false, batchSize: 1 }));
  t.deepEqual(await stream.take(3).toArray(), [1, 2, 3]);
  await until(() => threads.size === 0);
});

test.serial('values arrive as they left', async (t) => {
  const values = [undefined, null, 1n, new Date(0), new Map([[1, new Set([2])]]), Buffer.from('a'), [NaN]];
  t.deepEqual(await _(values).through(mapThreads(identity)).toArray(), values);
});

test.serial('heavy items make small batches, and light ones large', async (t) => {
  const furthestAhead = async (path: string, count: number) => {
    let [read, ahead] = [0, 0];
    const source = _(range(count)).tap(() => read++);
    await source.through(mapThreads<number, number>(path, { threads: 1 })).forEach((n) => {
      ahead = Math.max(ahead, read - n);
    });
    return ahead;
  };
  const heavy = moduleOf('export default (n) => new Promise((resolve) => setTimeout(resolve, 35, n));');
  t.true((await furthestAhead(heavy, 15)) <= 6);
  const ahead = await furthestAhead(identity, 20_000);
  t.true(ahead > 100 && ahead <= 5001, `${ahead} ahead`);
});

test.serial('a part batch goes when the source is idle', async (t) => {
  const input = _<number>();
  const stream = input.through(mapThreads(identity, { batchSize: 100 }));
  const items = record(stream);
  input.write(1);
  await until(() => stream.explain().includes('to hear from its threads') || items.length > 0);
  await until(() => items.length > 0);
  t.deepEqual(items, [1]);
  stream.destroy();
  await until(() => threads.size === 0);
});

test.serial('an item that throws or cannot be cloned is one error in its place', async (t) => {
  const path = moduleOf(`export default function judge(x) {
    if (x === 'throw') throw Object.assign(new RangeError('too far'), { code: 'FAR' });
    if (x === 'falsy') throw null;
    return x === 'function' ? judge : x;
  }`);
  const source = _([1, 'throw', 2, () => {}, 3, 'function', 'falsy', 4]);
  const items = await itemsOf(source.through(mapThreads(path, { threads: 1, batchSize: 10 })));
  const clone = 'STRATH_NOT_CLONEABLE';
  t.deepEqual(codesOf(items), [1, 'FAR', 2, clone, 3, clone, 'STRATH_FALSY_ERROR', 4]);
  t.like(items, [
    1,
    { name: 'RangeError', message: 'too far' },
    2,
    { name: 'DataCloneError' },
    3,
    { name: 'DataCloneError' },
  ]);
  t.regex((items[1] as Error).stack ?? '', /at judge .*\.mjs:2/);
});

test.serial('an error says which value caused it, before the threads or on them', async (t) => {
  const path = moduleOf("export default (x) => (x === 'crash' ? process.exit(1) : x.throws.always);");
  const [thrower, symbol] = [{ n: 1 }, Symbol('item')];
  const source = _<unknown>(['early', thrower, symbol, 'crash']).map((x) => (x === 'early' ? fail() : x));
  const origins = await originsOf(
    source.through(mapThreads(path, { threads: 1, batchSize: 1 })).named('work'),
  );
  t.like(origins, [
    { value: 'early', stage: 'map' },
    { stage: 'work', attempts: 1 },
    { value: symbol, stage: 'work' },
    { value: 'crash', stage: 'work' },
  ]);
  t.is(origins[1]?.value, thrower);
  t.deepEqual(await originsOf(_([1]).through(mapThreads(`${path}.absent`))), [undefined]);
});

test.serial('a crashed thread gives errors for its items, and another goes on', async (t) => {
  const path = moduleOf(`export default (n) => {
    if (n === 2) process.exit(7);
    return n === 6 ? new Promise(() => setImmediate(() => { throw new Error('stray'); })) : n;
  }`);
  const items = await itemsOf(_(range(10)).through(mapThreads(path, { threads: 1, batchSize: 2 })));
  const crash = 'STRATH_THREAD_CRASHED';
  t.deepEqual(codesOf(items), [0, 1, crash, crash, 4, 5, crash, crash, 8, 9]);
  t.like(items[3], { value: 3, message: 'mapThreads: a thread crashed: worker exited with code: 7' });
  t.like(items[6], { value: 6, cause: { message: 'stray' } });
});

test.serial('a thread that crashes between batches is an error too', async (t) => {
  const path = moduleOf(
    "export default (n) => { if (n === 1) setTimeout(() => { throw 'late'; }, 20); return n; }",
  );
  const input = _<number>();
  const items = record(input.through(mapThreads(path, { threads: 1 })));
  input.write(1);
  await until(() => items.length === 2);
  input.end(2);
  await until(() => items.includes(_.nil));
  t.deepEqual(new Set(codesOf(items)), new Set([1, 'STRATH_THREAD_CRASHED', 2, _.nil]));
});

test.serial('threads that cannot even start give errors, not a hang', async (t) => {
  const { path } = threadEntry;
  threadEntry.path = scratchFile('broken.cjs', "throw new Error('no start');");
  t.teardown(() => void (threadEntry.path = path));
  const items = await itemsOf(_(range(10)).through(mapThreads(identity, { threads: 1, batchSize: 1 })));
  t.deepEqual(codesOf(items), range(10).fill('STRATH_THREAD_CRASHED' as never));
});

test.serial('a module that is of no use is one error, and ends the stream', async (t) => {
  const items = await itemsOf(_(range(100)).through(mapThreads(`${identity}.absent`, { threads: 1 })));
  t.deepEqual(codesOf(items), ['MODULE_NOT_FOUND']);
});

test.serial("the thread's side loads modules, and says why it cannot", async (t) => {
  const run = (path: string) =>
    runTask({ path, loader: undefined, items: [1, 2], buffers: [], budget: undefined });
  t.like(await run(scratchFile('typed.ts', 'export default (n: number) => -n;')), {
    reply: { results: [-1, -2] },
  });
  t.like(await run(moduleOf('export default (n) => n === 1 ? n : Symbol();')), {
    reply: { results: [1, null], failures: [[1, { name: 'DataCloneError' }]] },
  });
  t.like(await run(moduleOf('export const named = 1;')), {
    unusable: { fields: { code: 'STRATH_INVALID_MODULE' } },
  });
  t.like(await run(moduleOf('export default (')), { unusable: { name: 'SyntaxError' } });
  t.regex(
    JSON.stringify(await run(scratchFile('task.coffee', ''))),
    /No loader for it .* Give the path of compiled/,
  );
});

test.serial('an item or a result that is reused is copied each time', async (t) => {
  const path = moduleOf(`const totals = { sum: 0, last: new Float64Array(1) };
    export default ({ n }) => { totals.sum += n; totals.last[0] = n; return totals; };`);
  const scratch = { n: 0 };
  const source = _(range(2000)).map((n) => Object.assign(scratch, { n }));
  t.deepEqual(
    await source.through(mapThreads(path, { threads: 1 })).toArray(),
    range(2000).map((n) => ({ sum: (n * (n + 1)) / 2, last: Float64Array.of(n) })),
  );
});

test.serial('binary data has a buffer with nothing else in it, on the thread and back', async (t) => {
  const path = moduleOf(
    'export default (view) => ({ view, size: view.buffer.byteLength, kind: view.constructor.name });',
  );
  const large = Float32Array.from(range(1000));
  const views = [
    Float32Array.of(1, 2),
    large.subarray(5, 7),
    Buffer.from('8 bytes.'),
    new DataView(large.buffer, 4, 8),
  ];
  const step = mapThreads<ArrayBufferView, { view: ArrayBufferView }>(path, { threads: 1, batchSize: 4 });
  const results = await _(views).through(step).toArray();
  t.deepEqual(
    results,
    views.map((view) => ({ view, size: 8, kind: view.constructor.name })),
  );
  t.deepEqual(
    results.map(({ view }) => [view.constructor, view.buffer.byteLength]),
    views.map((view) => [view.constructor, 8]),
  );
});

test.serial('shared memory stays shared, and a WebAssembly module is carried', async (t) => {
  const path = moduleOf(
    'export default ({ counter, code }) => { Atomics.add(counter, 0, 1); new WebAssembly.Instance(code); return code; };',
  );
  const { Module } = Reflect.get(globalThis, 'WebAssembly') as { Module: new (bytes: Uint8Array) => object };
  const item = {
    counter: new Int32Array(new SharedArrayBuffer(8), 4),
    code: new Module(Buffer.from('\0asm\x01\0\0\0')),
  };
  const results = await _([item, item])
    .through(mapThreads(path, { threads: 1 }))
    .toArray();
  t.deepEqual([item.counter[0], ...results.map((code) => code instanceof Module)], [2, true, true]);
});

test.serial('the deepest value that is taken also comes back, and a deeper one fails alone', async (t) => {
  const nested = (depth: number) => range(depth).reduce<unknown>((inner) => ({ inner }), 0);
  const source = _([nested(1500), nested(1501), 1]);
  const [deepest, ...rest] = await itemsOf(
    source.through(mapThreads(identity, { threads: 1, batchSize: 3 })),
  );
  t.is(JSON.stringify(deepest), JSON.stringify(nested(1500)));
  t.deepEqual(codesOf(rest), ['STRATH_NOT_CLONEABLE', 1]);
});

test.serial('an error keeps its inner errors, its kind and its fields', async (t) => {
  const path = moduleOf(`export default () => {
    const inner = [new DOMException('stop', 'AbortError'), 7n];
    throw Object.assign(new AggregateError(inner, 'all'), { at: new Date(5), body: Buffer.from('a'), id: 1n });
  };`);
  const [error] = (await itemsOf(_([1]).through(mapThreads(path, { threads: 1 })))) as [AggregateError];
  t.true(error instanceof AggregateError && error.errors[0] instanceof DOMException);
  t.like(error, { message: 'all', errors: [{ name: 'AbortError', code: 20 }, 7n] });
  t.deepEqual({ ...(error as object) }, { at: new Date(5), body: Buffer.from('a'), id: 1n });
});

test.serial('when light items give way to slow ones, their batch is shared among the threads', async (t) => {
  const path = moduleOf(`import { threadId } from 'node:worker_threads';
    export default (n) => (n < 20_000 ? n : new Promise((resolve) => setTimeout(resolve, 100, [n, threadId])));`);
  const results = await _(range(20_024))
    .through(mapThreads(path, { threads: 2 }))
    .toArray();
  const slow = results.splice(20_000) as [number, number][];
  t.deepEqual([...results, ...slow.map(([n]) => n)], range(20_024));
  t.is(new Set(slow.map(([, thread]) => thread)).size, 2);
});

test.serial('the built package loads no peer early, prints all, and lets the process exit', async (t) => {
  const path = moduleOf(
    "export default (n) => { console.log('a'); console.log('b'); while (n > 1); return n; }",
  );
  const program = `const _ = require('strath');
    const { mapThreads } = require('strath/node');
    require('strath/bullmq');
    console.log(Object.keys(require.cache).some((file) => /node_modules.(piscina|bullmq|ioredis)/.test(file)));
    _([1, 2]).through(mapThreads(process.argv[1], { threads: 1 })).take(1).toArray(console.log);`;
  const { stdout } = await promisify(execFile)(process.execPath, ['-e', program, path]);
  t.regex(stdout, /^false\na\nb\n(a\n)?(b\n)?\[ 1 \]\n/);
});

test('wrong arguments throw at the call', (t) => {
  const calls: [() => unknown, RegExp][] = [
    [
      () => mapThreads(((n: number) => n) as never),
      /modulePath must be a path or a file: URL, got a function/,
    ],
    [() => mapThreads(new URL('data:,')), /modulePath/],
    [() => mapThreads(identity, 2 as never), /options must be an object, got 2/],
    [() => mapThreads(identity, { threads: Infinity }), /threads must be a whole number from 1/],
    [() => mapThreads(identity, { batchSize: 0 }), /batchSize/],
    [() => mapThreads(identity, { ordered: 1 as never }), /ordered/],
  ];
  for (const [call, message] of calls) t.throws(call, { code: 'STRATH_INVALID_ARGUMENT', message });
});
