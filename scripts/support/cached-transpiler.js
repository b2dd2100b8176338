// A transpiler for ts-node that keeps TypeScript's output on disk. Each test file has a process of its own,
// and would otherwise transpile the whole of `source/` again.
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const path = require('node:path');
const ts = require('typescript');

const CACHE = path.join(__dirname, '..', '..', 'node_modules', '.cache', 'transpiled');

exports.create = ({ service }) => ({
  transpile(text, { fileName }) {
    const compilerOptions = service.config.options;
    const key = JSON.stringify([ts.version, compilerOptions, fileName, text]);
    const entry = path.join(CACHE, createHash('sha256').update(key).digest('hex'));
    if (existsSync(entry)) return JSON.parse(readFileSync(entry, 'utf8'));

    const output = ts.transpileModule(text, { fileName, compilerOptions, reportDiagnostics: true });
    if (output.diagnostics.length === 0) {
      mkdirSync(CACHE, { recursive: true });
      // Renaming keeps another process from reading half an entry.
      writeFileSync(`${entry}.${process.pid}`, JSON.stringify(output));
      renameSync(`${entry}.${process.pid}`, entry);
    }
    return output;
  },
});
