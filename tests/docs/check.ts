import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import path from 'node:path';
import ts from 'typescript';
import { type Example, INERT_LANGUAGES } from './examples';
import { ROOT } from './pages';

export interface Fault {
  file: string;
  line: number;
  message: string;
}

interface Settings {
  /** Without it, the examples that need Redis are compiled but not run. */
  redisUrl?: string;
  /** The milliseconds after which an example is taken to run for ever. */
  patience?: number;
}

interface Program extends Example {
  /** The path of its file, without the extension. */
  stem: string;
}

const SEPARATOR = '\u001E\u001F\u001E';

/** Lets a program find its folder empty, although `import.meta.url` points there. */
const VANISH = "process.getBuiltinModule('node:fs').rmSync(new URL(import.meta.url));";

const COMPILER_OPTIONS: ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
  typeRoots: [path.join(ROOT, 'node_modules/@types')],
  skipLibCheck: true,
};

export const needsRedis = ({ code }: Example): boolean => code.includes('REDIS_URL');

/** Compiles and runs the examples as a consumer of the built package, and says what is wrong with them. */
export async function checkExamples(examples: Example[], settings: Settings = {}): Promise<Fault[]> {
  if (!existsSync(path.join(ROOT, 'dist/index.js'))) throw new Error('Build first: npm run build');
  const folder = mkdtempSync(path.join(tmpdir(), 'strath-examples-'));
  try {
    const consumer = install(folder);
    const faults: Fault[] = [];
    const programs: Program[] = [];
    for (const [index, example] of examples.entries()) {
      if (example.language === 'ts') programs.push(write(example, path.join(consumer, String(index))));
      else faults.push(unknownLanguage(example));
    }
    const compiled = compile(programs, faults);
    const local = compiled.filter((program) => !needsRedis(program));
    const count = Math.min(availableParallelism(), 4);
    const lanes = Array.from({ length: count }, (_unused, lane) =>
      local.filter((_program, index) => index % count === lane),
    );
    // These share a server, so they take turns.
    if (settings.redisUrl !== undefined) lanes.push(compiled.filter(needsRedis));
    await Promise.all(lanes.map((lane) => run(lane, settings, faults)));
    return faults.sort((a, b) => a.line - b.line);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Makes a project that has the package under both of its names, and our development dependencies. */
function install(folder: string): string {
  const consumer = path.join(folder, 'consumer');
  mkdirSync(path.join(consumer, 'node_modules'), { recursive: true });
  symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  for (const name of ['strath', 'highland'])
    symlinkSync(ROOT, path.join(consumer, 'node_modules', name), 'junction');
  return consumer;
}

function unknownLanguage({ file, line, language }: Example): Fault {
  const known = `ts, which is run, or one of ${INERT_LANGUAGES.join(', ')}`;
  return { file, line, message: `A code block is marked "${language}". It must be ${known}.` };
}

function write(example: Example, folder: string): Program {
  const stem = path.join(folder, 'example');
  const hasImport = /from '(strath|highland)'/.test(example.code);
  mkdirSync(folder);
  // An import is hoisted, and at the end it leaves the line numbers as they are.
  writeFileSync(`${stem}.mts`, `${example.code}\n${hasImport ? '' : "import _ from 'strath';"}\n`);
  return { ...example, stem };
}

/** Replaces each program with its JavaScript, and gives those that have no type error. */
function compile(programs: Program[], faults: Fault[]): Program[] {
  const compiler = ts.createProgram(
    programs.map(({ stem }) => `${stem}.mts`),
    COMPILER_OPTIONS,
  );
  return programs.filter(({ file, line, stem, code }) => {
    const source = compiler.getSourceFile(`${stem}.mts`) as ts.SourceFile;
    const errors = [...compiler.getSyntacticDiagnostics(source), ...compiler.getSemanticDiagnostics(source)];
    for (const { start = 0, messageText } of errors) {
      const message = ts.flattenDiagnosticMessageText(messageText, '\n');
      faults.push({ file, line: line + source.getLineAndCharacterOfPosition(start).line, message });
    }
    if (code.trim() === '') faults.push({ file, line, message: 'The example is empty.' });
    if (/@ts-(ignore|nocheck)/.test(code))
      faults.push({ file, line, message: 'Only @ts-expect-error may excuse a type error.' });
    compiler.emit(source, (_name, text) => {
      writeFileSync(`${stem}.mjs`, VANISH + text);
    });
    rmSync(`${stem}.mts`);
    return errors.length === 0;
  });
}

/** Runs the programs in one process, and those after a program that brought it down in another. */
async function run(programs: Program[], settings: Settings, faults: Fault[]): Promise<void> {
  if (programs.length === 0) return;
  const { outputs, complaints, wasKilled } = await spawnRunner(programs, settings);
  const finished = outputs.length - 1;
  for (const [index, program] of programs.slice(0, finished).entries())
    faults.push(...compare(program, outputs[index] ?? '', complaints[index] ?? ''));
  const [culprit, ...rest] = programs.slice(finished);
  if (culprit === undefined) return;
  const reason = wasKilled ? 'The example never finishes.' : 'The example ended the process.';
  const printed = `${outputs[finished] ?? ''}${complaints[finished] ?? ''}`.slice(-2000);
  faults.push({ file: culprit.file, line: culprit.line, message: `${reason}\n${printed}`.trimEnd() });
  await run(rest, settings, faults);
}

function spawnRunner(programs: Program[], { redisUrl, patience = 60_000 }: Settings) {
  const parameters = [
    path.join(__dirname, 'run.mjs'),
    SEPARATOR,
    ...programs.map(({ stem }) => `${stem}.mjs`),
  ];
  const env = { ...process.env, REDIS_URL: redisUrl, FORCE_COLOR: undefined, NODE_DEBUG: undefined };
  return new Promise<{ outputs: string[]; complaints: string[]; wasKilled: boolean }>((resolve) => {
    const child = execFile(process.execPath, parameters, { env }, (_error, stdout, stderr) => {
      clearTimeout(timer);
      const [outputs, complaints] = [stdout.split(SEPARATOR), stderr.split(SEPARATOR)];
      resolve({ outputs, complaints, wasKilled: child.killed });
    });
    const timer = setTimeout(() => child.kill('SIGKILL'), patience);
    // An example that prints for ever is stopped by the limit on `execFile`'s buffer.
    child.stdout?.on('data', (text: string) => text.includes(SEPARATOR) && timer.refresh());
    child.stdin?.end();
  });
}

/** Finds the first line of output that differs from what the `// =>` comments show. */
function compare({ file, line, code }: Example, output: string, complaint: string): Fault[] {
  const shown = code.split('\n').flatMap((text, index) => {
    const match = /\/\/ =>(?: (.*))?$/.exec(text);
    return match === null ? [] : { line: line + index, text: (match[1] ?? '').trimEnd() };
  });
  const printed = output === '' ? [] : output.replace(/\n$/, '').split('\n');
  const wrong = shown.find(({ text }, index) => text !== printed[index]?.trimEnd());
  if (wrong === undefined && printed.length === shown.length) return [];
  const list = (lines: string[]) => lines.map((text) => `\n  // => ${text}`).join('') || ' nothing';
  const message = `The example shows:${list(shown.map(({ text }) => text))}\nbut prints:${list(printed)}`;
  return [{ file, line: wrong?.line ?? line, message: `${message}\n${complaint}`.trimEnd() }];
}
