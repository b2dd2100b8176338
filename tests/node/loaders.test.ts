// `mapThreads` under the tools that programs are run and built with.
import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import test, { type ExecutionContext } from 'ava';
import { buildSync } from 'esbuild';
import { scratchFile, startNode } from './support';

/** A project of these files that has the built package, and its tools, installed. */
function project(files: Record<string, string>): string {
  const folder = mkdtempSync(scratchFile('project', ''));
  mkdirSync(path.join(folder, 'node_modules'));
  symlinkSync(path.resolve(), path.join(folder, 'node_modules', 'strath'));
  for (const tool of ['ts-node', 'tsx', 'typescript'])
    symlinkSync(path.resolve('node_modules', tool), path.join(folder, 'node_modules', tool));
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  return folder;
}

async function outputOf(t: ExecutionContext, cwd: string, ...parameters: string[]): Promise<string> {
  const { output, exited } = startNode(t, parameters, { cwd });
  await exited;
  return output.join('\n');
}

const mainFor = (task: string) =>
  `require('strath')([1, 2]).through(require('strath/node').mapThreads('${task}', { threads: 1 }))
    .toArray().then(console.log, (error) => console.log(error.message));`;
const TASK = 'export default (n: number): number => n * 2;';

test.serial('a TypeScript task loads under the ts-node command', async (t) => {
  const settings = JSON.stringify({ compilerOptions: { module: 'node16', target: 'es2022' } });
  const folder = project({ 'main.ts': mainFor('task.ts'), 'task.ts': TASK, 'tsconfig.json': settings });
  t.regex(await outputOf(t, folder, 'node_modules/ts-node/dist/bin.js', '-T', 'main.ts'), /^\[ 2, 4 \]$/m);
});

test.serial('a TypeScript task loads under tsx, as CommonJS or an ES module', async (t) => {
  for (const task of ['task.ts', 'task.mts']) {
    const folder = project({ 'main.ts': mainFor(task), [task]: TASK });
    t.regex(await outputOf(t, folder, 'node_modules/tsx/dist/cli.mjs', 'main.ts'), /^\[ 2, 4 \]$/m);
  }
});

test.serial('a program may come from the command line, as an ES module', async (t) => {
  const folder = project({ 'task.cjs': 'module.exports = (n) => n * 2;' });
  const program = `import { createRequire } from 'node:module';
    const require = createRequire(process.cwd() + '/');
    ${mainFor('task.cjs')}`;
  t.is(await outputOf(t, folder, '--input-type=module', '-e', program), '[ 2, 4 ]');
});

test.serial('a bundle says to leave the package out, and then works', async (t) => {
  const folder = project({ 'main.js': mainFor('task.cjs'), 'task.cjs': 'module.exports = (n) => n * 2;' });
  const bundleWithout = (...external: string[]) => {
    const files = { absWorkingDir: folder, entryPoints: ['main.js'], outfile: 'bundle.js' };
    buildSync({ ...files, bundle: true, platform: 'node', external, logLevel: 'silent' });
    return outputOf(t, folder, 'bundle.js');
  };
  t.regex(await bundleWithout('piscina'), /Keep strath and piscina out of the bundle/);
  t.is(await bundleWithout('strath', 'piscina'), '[ 2, 4 ]');
});
