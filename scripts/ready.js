// Makes a bare clone ready: installs what is missing, as install.js does, and builds what is stale.
const { isBuilt } = require('./build/stamp');
const { install, run } = require('./install');

const sets = process.argv.slice(2);

install(sets);
if (!isBuilt()) run('node scripts/build/index.mjs');
// The types take far longer than the JavaScript, and an example runs without them.
if (sets.length > 0) run('node node_modules/typescript/bin/tsc --build');
