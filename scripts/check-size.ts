// Measures what `import _ from 'strath'` adds to a browser bundle, and fails if that is over the budget.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { report, ROOT } from './support/commands';

/** In bytes, minified and gzipped. */
const BUDGET = 50_000;

// There are no shims, so the build fails if anything imports a Node built-in.
const { outputFiles, metafile } = buildSync({
  stdin: { contents: "import _ from 'strath'; globalThis._ = _;", resolveDir: ROOT },
  bundle: true,
  minify: true,
  format: 'esm',
  platform: 'browser',
  metafile: true,
  write: false,
});

const bundle = Buffer.concat(outputFiles.map(({ contents }) => contents));
const gzipped = gzipSync(bundle, { level: 9 });
const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;
report(
  `${kilobytes(gzipped.length)} gzipped (${kilobytes(bundle.length)} minified); the budget is ${kilobytes(BUDGET)}`,
  gzipped.length <= BUDGET,
);

const packages = Object.keys(metafile.inputs).flatMap(
  (file) => /.*node_modules\/([^/]+)/.exec(file)?.[1] ?? [],
);
const dependencies = [...new Set(packages)].join(', ');
report(`it depends on eventemitter3 alone (found: ${dependencies})`, dependencies === 'eventemitter3');
