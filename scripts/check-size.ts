// Measures what the package adds to a browser bundle, and fails if that is over a budget.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { report, ROOT } from './support/commands';

/** The budgets are in bytes, minified and gzipped. */
const PROGRAMS = [
  { title: 'strath', budget: 98_000, code: "import _ from 'strath'; globalThis._ = _;" },
  {
    title: 'map, filter and toArray from strath/lean',
    budget: 15_500,
    code: `import { filter, map, pipe, toArray } from 'strath/lean';
      globalThis.result = pipe([1, 2, 3], map((n) => n * 2), filter((n) => n > 2), toArray());`,
  },
];

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`;

for (const { title, budget, code } of PROGRAMS) {
  // There are no shims, so the build fails if anything imports a Node built-in.
  const { outputFiles, metafile } = buildSync({
    stdin: { contents: code, resolveDir: ROOT },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  const bundle = Buffer.concat(outputFiles.map(({ contents }) => contents));
  const { length } = gzipSync(bundle, { level: 9 });
  report(
    `${title}: ${kilobytes(length)} gzipped (${kilobytes(bundle.length)} minified); the budget is ${kilobytes(budget)}`,
    length <= budget,
  );

  const kept = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const packages = new Set(kept.flatMap((file) => /.*node_modules\/([^/]+)/.exec(file)?.[1] ?? []));
  report(
    `it holds no other package than eventemitter3 (found: ${[...packages].join(', ') || 'none'})`,
    [...packages].every((name) => name === 'eventemitter3'),
  );
}
