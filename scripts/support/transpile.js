// Turns TypeScript into CommonJS, and keeps the output on disk. Each test file has a process of its own, and
// to load the compiler takes longer than most of them run, so it is loaded only for a file that has changed.
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..', '..');
const CACHE = path.join(ROOT, 'node_modules', '.cache', 'transpiled');
const CONFIG = path.join(ROOT, 'tsconfig.json');

/** All that the output depends on, besides the file itself. */
const TOOLING = [require.resolve('typescript/package.json'), CONFIG, __filename].reduce(
  (hash, file) => hash.update(readFileSync(file)),
  createHash('sha256'),
);

function compile(fileName, text) {
  const ts = require('typescript');
  const { compilerOptions: own } = ts.readConfigFile(CONFIG, ts.sys.readFile).config;
  const compilerOptions = { ...own, rootDir: undefined, outDir: undefined, inlineSourceMap: true };
  const output = ts.transpileModule(text, { fileName, compilerOptions, reportDiagnostics: true });
  if (output.diagnostics.length === 0) return output.outputText;
  throw new SyntaxError(ts.formatDiagnostics(output.diagnostics, ts.createCompilerHost({})));
}

/** The JavaScript of a file, with its source map. Types are not checked. */
exports.transpile = (file) => {
  const text = readFileSync(file, 'utf8');
  const key = TOOLING.copy().update(`${path.basename(file)}\0${text}`);
  const entry = path.join(CACHE, key.digest('hex'));
  if (existsSync(entry)) return readFileSync(entry, 'utf8');

  const code = compile(file, text);
  mkdirSync(CACHE, { recursive: true });
  // Renaming keeps another process or thread from reading half an entry.
  const draft = `${entry}.${process.pid}.${require('node:worker_threads').threadId}`;
  writeFileSync(draft, code);
  renameSync(draft, entry);
  return code;
};
