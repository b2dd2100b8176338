// Fills the cache of transpiled files in one process, so that no test process has to load the compiler.
const { readdirSync } = require('node:fs');
const path = require('node:path');
const { transpile } = require('./support/transpile');

for (const name of ['source', 'tests', 'examples']) {
  const folder = path.join(__dirname, '..', name);
  for (const file of readdirSync(folder, { recursive: true }))
    if (file.endsWith('.ts')) transpile(path.join(folder, file));
}
