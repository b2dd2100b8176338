// Builds the JavaScript in `dist/`; `tsc` adds the types. docs/package.md says which tool loads which file.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { build } from 'rolldown';

const { version, dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const SUBPATHS = ['lean', 'formats', 'node', 'bullmq'];

/** Each entry's source, by the path of its output. */
const ENTRIES = {
  index: 'source/index.ts',
  ...Object.fromEntries(SUBPATHS.map((name) => [`${name}/index`, `source/${name}/index.ts`])),
};

const MAIN = /source[\\/]index\.ts$/;

const isPackage = (id) => isBuiltin(id) || id.split('/')[0] in { ...dependencies, ...peerDependencies };

/** The types need `export =`, which no ES module can have. The CommonJS output turns it back. */
const defaultExport = {
  name: 'default-export',
  transform: {
    filter: { id: MAIN },
    handler: (code) => ({ code: code.replace('export = _;', 'export default _;'), map: null }),
  },
};

const input = { platform: 'neutral', plugins: [defaultExport], external: isPackage };

// The maps point into `source/`, which is published, and that is where the comments are.
const output = {
  dir: 'dist',
  charset: 'ascii',
  sourcemap: true,
  sourcemapExcludeSources: true,
  comments: { jsdoc: false },
};

/** For Node. Opening a file costs more than parsing it, so all that the entries share is one file. */
const commonJs = {
  ...input,
  input: { ...ENTRIES, 'node/thread': 'source/node/thread.ts' },
  output: {
    ...output,
    format: 'cjs',
    strict: true,
    chunkFileNames: 'shared/[name].js',
    codeSplitting: {
      groups: [
        { name: 'engine', test: (id) => !['index.ts', 'offload', ...SUBPATHS].includes(placeOf(id)) },
        { name: 'formats', test: (id) => placeOf(id) === 'formats' && !id.endsWith('index.ts') },
        { name: 'offload', test: (id) => placeOf(id) === 'offload' },
      ],
    },
  },
};

/** The folder or file of `source/` that a module is in. */
function placeOf(id) {
  return path.relative('source', id).split(path.sep)[0];
}

/** For `import` in Node: named exports over the CommonJS build, so that a process has one copy. */
const nodeImport = {
  input: 'source/index.mts',
  external: ['./index.js'],
  output: { ...output, entryFileNames: 'index.mjs', sourcemap: false },
};

/** For bundlers: a file for each module, so that they can leave out what is not used. */
const esModules = {
  ...input,
  input: { ...ENTRIES, exports: 'source/index.mts', 'lean/browser': 'source/lean/browser.ts' },
  // With `polyfillRequire` off, this leaves the `require` of a peer as it is, for the bundler to follow.
  platform: 'node',
  // Threads cannot start from a bundle, and `mapThreads` says so. To look for piscina would only fail the build.
  external: (id) => id !== 'piscina' && isPackage(id),
  resolve: { alias: { piscina: false } },
  // As `sideEffects` in package.json promises.
  treeshake: { moduleSideEffects: (id) => MAIN.test(id) || id.endsWith('browser.ts') },
  plugins: [
    defaultExport,
    {
      // `require('strath')` must give `_` in a bundle too, where it would get a namespace.
      name: 'require-entry',
      generateBundle() {
        const source = "module.exports = require('./index.mjs').default;\n";
        this.emitFile({ type: 'asset', fileName: 'index.cjs', source });
      },
    },
  ],
  output: {
    ...output,
    dir: 'dist/esm',
    preserveModules: true,
    polyfillRequire: false,
    entryFileNames: '[name].mjs',
  },
};

const emitterLicence = readFileSync('node_modules/eventemitter3/LICENSE', 'utf8');

/** For a script tag, under Highland's file names. */
const scripts = [false, true].map((minify) => ({
  ...input,
  input: ENTRIES.index,
  external: [],
  output: {
    ...output,
    format: 'umd',
    name: 'highland',
    strict: true,
    minify,
    entryFileNames: minify ? 'highland.min.js' : 'highland.js',
    postBanner: `/*! Strath ${version}, MIT licence. Includes eventemitter3:\n\n${emitterLicence}*/`,
    footer: "if (typeof highland === 'function') globalThis.strath = highland;",
  },
}));

await Promise.all([commonJs, nodeImport, esModules, ...scripts].map((options) => build(options)));
