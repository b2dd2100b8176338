// What the compiler says and writes in a package that depends on Strath, as it is installed.
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import test from 'ava';
import ts from 'typescript';

const ROOT = path.join(__dirname, '..', '..');

const EXPORTS = `
  import { formatCsv, parseCsv } from 'strath/formats';
  export const lengths = _.pipeline(_.map((word: string) => word.length));
  export const rows = _.pipeline(parseCsv({ columns: ['a'], convert: { a: 'integer' } }));
  export const windows = _.pipeline((s: _.Stream<{ at: number }>) => s.windowByTime({ size: 5, time: 'at' }));
  export const lanes = _.pipeline((s: _.Stream<{ key: string }>) => s.demux('key'));
  export const flat = <T extends object,>() => _.pipeline((s: _.Stream<T>) => s.flatten());
  export const collected = (s: _.Stream<string>) => s.collect();
  export const sources = () => _([_([1]), _(['a'])]);
  export const transforms = () => [lengths.toWebTransform(), lengths.toNodeTransform()] as const;
  export const parts = [_.take(1), _.mergeWithLimit(2), formatCsv(), _.limiter({})] as const;`;

const NAMED = `
  import { map, pipeline } from 'strath';
  export const lengths = pipeline(map((word: string) => word.length));`;

const MISTAKES = `
  import _ from 'strath';
  import { formatSse, parseJsonLines } from 'strath/formats';
  interface Order { id: number }
  interface Refund { reason: string }
  declare const orders: _.Stream<Order>;
  orders.through(_.pipeline((refunds: _.Stream<Refund>) => refunds.pluck('reason')));
  orders.through((refunds: _.Stream<Refund>) => refunds.pluck('reason'));
  _(['{}']).through(parseJsonLines);
  _(['text']).through(formatSse);`;

const LEAN = `
  import { collect, map, merge, pipe, type Stream, toWebTransform } from 'strath/lean';
  export const length = map((word: string) => word.length);
  export const collected = (words: Stream<string>) => pipe(words, collect());
  export const parts = [merge(), toWebTransform(length)] as const;`;

const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'strath-consumer-')));

test.before(() => {
  const modules = path.join(folder, 'node_modules');
  for (const part of ['package.json', 'typings', 'dist/types'])
    cpSync(path.join(ROOT, part), path.join(modules, 'strath', part), { recursive: true });
  mkdirSync(path.join(modules, '@types'));
  for (const name of ['eventemitter3', '@types/node'])
    symlinkSync(path.join(ROOT, 'node_modules', name), path.join(modules, name), 'junction');
});

test.after.always(() => rmSync(folder, { recursive: true }));

function compile(files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  const names = Object.keys(files).map((name) => path.join(folder, name));
  const program = ts.createProgram(names, {
    strict: true,
    declaration: true,
    emitDeclarationOnly: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    types: ['node'],
    typeRoots: [path.join(folder, 'node_modules', '@types')],
  });
  let declarations = '';
  const messages = names.flatMap((name) => {
    const file = program.getSourceFile(name);
    const { diagnostics } = program.emit(file, (_name, text) => (declarations += text));
    return [...program.getSemanticDiagnostics(file), ...diagnostics];
  });
  const modules = [...declarations.matchAll(/(?:import\(|require\(|from )["'](.*?)["']/g)].map(
    ([, name]) => name,
  );
  return {
    declarations,
    modules: [...new Set(modules)].sort(),
    messages: messages.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  };
}

test('a package that exports pipelines and steps declares them with public entries alone', (t) => {
  const { declarations, messages, modules } = compile({
    'default.mts': `import _ from 'strath'; ${EXPORTS}`,
    'required.cts': `import _ = require('strath'); ${EXPORTS}`,
    'named.mts': NAMED,
    'named.cts': NAMED,
  });
  t.deepEqual(messages, []);
  t.deepEqual(modules, ['strath', 'strath/formats', 'strath/types', 'stream']);
  t.is(declarations.match(/lengths: import\("strath(\/types)?"\)\.Pipeline<string, number>;/g)?.length, 4);
});

test('so does one that has only strath/lean', (t) => {
  const { messages, modules } = compile({ 'lean.mts': LEAN });
  t.deepEqual([messages, modules], [[], ['strath/lean']]);
});

test('a step of the wrong type, or one that was not called, gets a message with both types', (t) => {
  const [pipeline = '', operator = '', uncalled = '', bare = '', ...others] = compile({
    'mistakes.mts': MISTAKES,
  }).messages;
  t.regex(pipeline, /'Pipeline<Refund, string>' is not assignable to type 'Pipeline<Order, string>'/);
  t.regex(operator, /'Stream<Order>' is not assignable to type 'Stream<Refund>'/);
  t.regex(uncalled, /'Stream<string>' has no properties in common with type 'ParseJsonOptions'/);
  t.regex(bare, /'Stream<string>' is not assignable to type 'never'/);
  t.deepEqual(others, []);
});
