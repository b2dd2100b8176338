// Teaches `require` to load TypeScript: `node --require ./scripts/support/register.js FILE.ts`.
const { transpile } = require('./transpile');

process.setSourceMapsEnabled(true);
require.extensions['.ts'] = (module, file) => module._compile(transpile(file), file);
