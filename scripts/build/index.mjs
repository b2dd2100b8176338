// Builds the JavaScript in `dist/`; `tsc` adds the types. docs/package.md says which tool loads which file.
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { build } from 'rolldown';
import { defer } from './defer.mjs';
import { stamped } from './stamp.js';

const { version, dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const SUBPATHS = ['lean', 'formats', 'node', 'bullmq', 'opentelemetry'];

/** Each entry's source, by the path of its output. */
const ENTRIES = {
  index: 'source/index.ts',
  ...Object.fromEntries(SUBPATHS.map((name) => [`${name}/index`, `source/${name}/index.ts`])),
};

/**
 * The modules that Node loads at their first use, which helps only if nothing loaded at the start imports them.
 * None of Highland's operators is here, as its programs may have mocked the file system by then.
 */
const DEFERRED = [
  'compiler/index',
  'explain/explain',
  'explain/inspect',
  'explain/trace',
  'monitor/progress',
  'monitor/stats',
  'operators/aggregating/aggregate',
  'operators/asynchronous/async',
  'operators/asynchronous/batches',
  'operators/asynchronous/buffer',
  'operators/asynchronous/expand',
  'operators/asynchronous/heartbeat',
  'operators/asynchronous/limiter',
  'operators/asynchronous/timeout',
  'operators/combining/broadcast',
  'operators/combining/combine',
  'operators/combining/demux',
  'operators/combining/join-sorted',
  'operators/combining/replay',
  'operators/combining/route',
  'operators/combining/sorted',
  'operators/combining/switch',
  'operators/combining/tee',
  'operators/errors/checkpoint',
  'operators/errors/dead-letter',
  'operators/stream/lifetime',
  'operators/text/bytes',
  'operators/text/search',
  'operators/text/text',
  'operators/transforming/position',
  'operators/transforming/records',
  'operators/transforming/to-transform',
  'operators/transforming/until',
  'operators/transforming/window',
  'operators/transforming/window-by-time',
  'sinks/for-each',
  'sinks/subscribe',
  'sources/retry',
  'sources/series',
  'sources/unfold',
  'sources/with-signal',
];

const MAIN = /source[\\/]index\.ts$/;

const isPackage = (id) =>
  isBuiltin(id) || /^(@[^/]+\/)?[^/]*/.exec(id)[0] in { ...dependencies, ...peerDependencies };

/** The types need `export =`, which no ES module can have. The CommonJS output turns it back. */
const defaultExport = {
  name: 'default-export',
  transform: {
    filter: { id: MAIN },
    handler: (code) => ({ code: code.replace('export = _;', 'export default _;'), map: null }),
  },
};

/** A shared file exports through getters, which are slow to set up and to call. Only a `let` needs one. */
const plainExports = {
  name: 'plain-exports',
  renderChunk(code) {
    const getter =
      /^Object\.defineProperty\(exports, ["'](.+)["'], \{\s+enumerable: true,\s+get: function\s?\(\) \{\s+return (.+);\s+\}\s+\}\);/gm;
    const toPlain = (whole, name, value) =>
      code.includes(`\nlet ${value} `) ? whole : `exports.${name} = ${value};`;
    // They come last, so the map still holds.
    return { code: code.replace(getter, toPlain), map: null };
  },
};

const input = {
  platform: 'neutral',
  checks: { bundlerTimings: false },
  plugins: [defaultExport],
  external: isPackage,
};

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
  plugins: [defaultExport, defer(DEFERRED), plainExports],
  output: {
    ...output,
    format: 'cjs',
    strict: true,
    chunkFileNames: 'shared/[name].js',
    codeSplitting: {
      groups: [
        {
          name: 'engine',
          minShareCount: 2,
          test: (id) => !['index.ts', 'offload', ...SUBPATHS].includes(placeOf(id)),
        },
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
  // Inlining a constant would leave an empty import behind, of which esbuild warns.
  optimization: { inlineConst: false },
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

await stamped(() =>
  Promise.all([commonJs, nodeImport, esModules, ...scripts].map((options) => build(options))),
);
