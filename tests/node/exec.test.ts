import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import test from 'ava';
import { duplex, exec, type ExecError, type ExecOptions } from '../../source/node';
import { _, boom, itemsOf, range, record, streamOf, turn } from '../support';
import { scratchFile, until } from './support';

const node = (code: string, options?: ExecOptions) => exec(process.execPath, ['-e', code], options);
const nothing = () => _<string>([]);
const textOf = async (stream: _.Stream<Buffer>) => Buffer.concat(await stream.toArray()).toString();
const waitOf = (stream: _.Stream<unknown>) => stream._channel.producer.describe?.().waitingFor;

/** A source that never ends and never waits. */
function endless(chunk: string) {
  const state = { reads: 0, isReleased: false };
  const stream = _(function* () {
    try {
      for (; ; state.reads++) yield chunk;
    } finally {
      state.isReleased = true;
    }
  });
  return { stream, state };
}

test('exec carries text and bytes through, and serves many streams', async (t) => {
  const cat = exec('cat');
  const lines = range(50_000).map((n) => `${n}é\n`);
  t.is(await textOf(_(lines).through(cat)), lines.join(''));
  t.is(await textOf(_([Buffer.from('a'), new Uint8Array([98]), '']).through(cat)), 'ab');
});

test('exec gives its arguments as text, with the directory and environment', async (t) => {
  const args = ['$(echo a)', '*', 'a b; echo c', '"', ''];
  t.is(await textOf(nothing().through(exec('printf', ['%s|', ...args]))), `${args.join('|')}|`);
  const cwd = realpathSync(tmpdir());
  const show = node('console.log(process.cwd(), process.env.WORD)', { cwd, env: { WORD: 'hi' } });
  t.is(await textOf(nothing().through(show)), `${cwd} hi\n`);
});

test('exec starts nothing before demand', async (t) => {
  const path = `${scratchFile('lazy', '')}.touched`;
  const stream = nothing().through(exec('touch', [path]));
  t.is(waitOf(stream), undefined);
  await textOf(nothing().through(exec('true')));
  t.false(existsSync(path));
  await stream.done();
  t.true(existsSync(path));
});

test('a non-zero exit is an error after the output, with the tail of stderr', async (t) => {
  const code = "console.log('out'); console.error('é'.repeat(50_000) + 'reason'); process.exitCode = 3";
  const [output, error, ...rest] = (await itemsOf(nothing().through(node(code)))) as [Buffer, ExecError];
  t.deepEqual([String(output), rest], ['out\n', []]);
  t.like(error, { code: 'STRATH_EXEC_FAILED', exitCode: 3, signal: null });
  t.regex(error.stderr, /^é{2044}reason\n$/);
  t.regex(error.message, /^exec: .* exited with code 3\né+reason$/);
});

test('stderr alone is no error, however much there is', async (t) => {
  t.is(await textOf(nothing().through(node("console.error('x'.repeat(1e6)); console.log('ok')"))), 'ok\n');
});

test('a signal is an error', async (t) => {
  const [error] = await itemsOf(nothing().through(exec('sh', ['-c', 'kill -KILL $$'])));
  t.like(error, { exitCode: null, signal: 'SIGKILL', message: 'exec: sh was killed by SIGKILL' });
});

test('a program that cannot start is one error, and releases the source', async (t) => {
  const source = Readable.from(['a']);
  const [error, ...rest] = await itemsOf(_<string>(source).through(exec('strath-no-such-program')));
  t.like(error, { code: 'STRATH_EXEC_FAILED', exitCode: null, cause: { code: 'ENOENT' } });
  t.deepEqual(rest, []);
  await until(() => source.destroyed);
  const inFile = nothing().through(exec('cat', [], { cwd: __filename }));
  await t.throwsAsync(inFile.done(), {
    message: /cat could not be started in .*exec\.test\.ts: spawn ENOTDIR/,
  });
  const cancelled = nothing().through(exec('strath-no-such-program'));
  const items = record(cancelled);
  cancelled.destroy();
  await turn();
  t.deepEqual(items, [_.nil]);
});

test("bad items and the source's errors are errors, and the rest goes through", async (t) => {
  const items = await itemsOf(streamOf('a', 1 as never, boom, 'b').through(exec('cat')));
  t.like(items[0], { code: 'STRATH_EXPECTED_TEXT', value: 1 });
  t.deepEqual([items[1], items.slice(2).join('')], [boom, 'ab']);
});

test('a child that stops reading is no error, and releases the source', async (t) => {
  const { stream, state } = endless('line\n');
  t.is(await textOf(stream.through(exec('head', ['-n', '2']))), 'line\nline\n');
  await until(() => state.isReleased);
  t.is(await textOf(_<string>().through(exec('echo', ['idle']))), 'idle\n');
});

test('a child that closes its output still gets all of its input', async (t) => {
  const path = scratchFile('copy', '');
  const lines = range(100_000).map(String);
  await _(lines)
    .through(exec('sh', ['-c', 'exec cat > "$0"', path]))
    .done();
  t.is(readFileSync(path, 'utf8'), lines.join(''));
});

test('a slow reader holds back the child, and the child the source', async (t) => {
  const { stream, state } = endless('x'.repeat(1024));
  const output = stream.through(exec('cat'));
  const reader = output[Symbol.asyncIterator]();
  await reader.next();
  // Time enough for a copy with no brake to run far ahead.
  await nothing()
    .through(exec('sleep', ['0.3']))
    .done();
  t.true(state.reads < 2048, `${state.reads} KiB were read`);
  await reader.return?.();
  t.true(state.isReleased);
});

test('exec says what it waits for', async (t) => {
  const full = endless('x'.repeat(1e6)).stream.through(exec('sleep', ['60']));
  const silent = nothing().through(exec('sleep', ['60']));
  const hungry = _<string>().through(exec('cat'));
  for (const stream of [full, silent, hungry]) record(stream);
  t.deepEqual([waitOf(full), waitOf(hungry)], ['to have "sleep" read its input', undefined]);
  await until(() => waitOf(silent) === 'to have "sleep" write or exit');
  for (const stream of [full, silent, hungry]) stream.destroy();
});

test('a program that opens its input by name is told what to do instead', async (t) => {
  if (process.platform !== 'linux') return t.pass();
  await t.throwsAsync(
    _(['a'])
      .through(exec('cat', ['/dev/stdin']))
      .done(),
    { message: /sh -c 'cat \| program \| cat'/ },
  );
  t.is(
    await textOf(_(['a']).through(exec('sh', ['-c', 'cat | dd if=/dev/stdin of=/dev/stdout | cat']))),
    'a',
  );
});

test('wrong arguments throw at the call', (t) => {
  const calls: [() => unknown, RegExp][] = [
    [() => exec(''), /exec: command must be/],
    [() => exec('ls', '-l' as never), /args must be an array, got "-l"/],
    [() => exec('ls', [1 as never]), /each of args must be a string/],
    [() => exec('ls', ['a\0']), /no NUL/],
    [() => exec('ls', [], null as never), /options must be/],
    [() => exec('ls', [], { cwd: 1 as never }), /cwd must be/],
    [() => exec('ls', [], { env: 'a' as never }), /env must be/],
    [() => exec('ls', [], { killTimeout: -1 }), /killTimeout must be/],
    [() => duplex({} as never, nothing()), /duplex: writable must be/],
    [() => duplex(_(), {} as never), /duplex: readable must be/],
  ];
  for (const [call, message] of calls) t.throws(call, { code: 'STRATH_INVALID_ARGUMENT', message });
});

function halves() {
  const writable = new PassThrough({ objectMode: true, highWaterMark: 1 });
  const readable = writable.pipe(new PassThrough({ objectMode: true, highWaterMark: 1 }));
  return { writable, readable, both: duplex(writable, readable) };
}

test("duplex works in through, in Node's pipeline and by hand", async (t) => {
  t.deepEqual(await itemsOf(streamOf(boom, 1, 2).through(halves().both)), [boom, 1, 2]);
  const sink = new PassThrough({ objectMode: true });
  await pipeline(Readable.from([1, 2, 3]), halves().both, sink);
  t.deepEqual(await sink.toArray(), [1, 2, 3]);
  const { both } = halves();
  both.write('a');
  both.end('b');
  t.deepEqual(await both.toArray(), ['a', 'b']);
});

test("duplex takes the web's halves, and Strath's", async (t) => {
  const { writable, readable } = new TransformStream<number, number>();
  t.deepEqual(await _([1, 2]).through(duplex(writable, readable)).toArray(), [1, 2]);
  const input = _<number>();
  t.deepEqual(
    await _([1, 2])
      .through(duplex(input, input.map(String)))
      .toArray(),
    ['1', '2'],
  );
});

test('duplex ends only when its writable has taken everything', async (t) => {
  const written: unknown[] = [];
  const slow = new Writable({
    objectMode: true,
    highWaterMark: 1,
    write: (value, _encoding, done) => setImmediate(() => done(void written.push(value))),
  });
  t.deepEqual(
    await _([1, 2, 3])
      .through(duplex(slow, ['early']))
      .toArray(),
    ['early'],
  );
  t.deepEqual(written, [1, 2, 3]);
});

test('the failure of either half comes down a duplex, and ends it', async (t) => {
  for (const half of ['writable', 'readable'] as const) {
    const parts = halves();
    const { stream, state } = endless('x');
    const output = stream.through(parts.both).tap(() => parts[half].destroy(boom));
    t.deepEqual(
      (await itemsOf(output)).filter((item) => item !== 'x'),
      [boom],
    );
    await until(() => state.isReleased && parts.writable.destroyed && parts.readable.destroyed);
  }
});

test('a value that the writable half refuses is an error, and the rest goes through', async (t) => {
  const [error, ...rest] = await itemsOf(_([null, 1]).through(halves().both));
  t.like(error, { code: 'ERR_STREAM_NULL_VALUES' });
  t.deepEqual(rest, [1]);
});

test('duplex has back-pressure, and releases both halves', async (t) => {
  const [writable, readable] = [new Writable({ highWaterMark: 2, write() {} }), new PassThrough()];
  const both = duplex(writable, readable);
  const { stream, state } = endless('x');
  t.is(waitOf(both), undefined);
  const output = stream.through(both);
  record(output);
  await turn();
  t.is(waitOf(both), 'to have its writable half drain');
  t.true(state.reads <= 3);
  output.destroy();
  t.deepEqual([writable.destroyed, readable.destroyed, state.isReleased], [true, true, true]);
});
