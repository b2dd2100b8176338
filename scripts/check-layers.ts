// Fails if a module of source/ imports from a folder that is not below its own. Type imports count too.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { report, ROOT } from './support/commands';

/** From the top down. Folders on one line may import one another. `.` is the files directly in source/. */
const LAYERS = [
  ['lean'],
  ['.', 'assembly'],
  ['formats', 'node', 'bullmq', 'offload', 'opentelemetry'],
  ['explain', 'monitor', 'compiler'],
  ['operators', 'utilities'],
  ['checkpoint', 'broadcast'],
  ['sinks'],
  ['sources'],
  ['interop'],
  ['tasks'],
  ['stages'],
  ['plans'],
  ['stream'],
  ['core'],
  ['support', 'text'],
];

function depthOf(module: string): number {
  const folder = module.includes('/') ? module.slice(0, module.indexOf('/')) : '.';
  // A subpath's entry loads the main one, for the methods of the streams that it gives.
  const home =
    module === `${folder}/index.ts` && ['formats', 'node', 'bullmq'].includes(folder) ? '.' : folder;
  return LAYERS.findIndex((folders) => folders.includes(home));
}

/** What is wrong with one module, which is named by its path from source/. */
export function breachesOf(module: string, text: string): string[] {
  const depth = depthOf(module);
  if (depth === -1) return [`${module} is in a folder that has no layer`];
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .filter(({ fileName }) => depthOf(resolve(module, fileName)) < depth)
    .map(({ fileName }) => `${module} imports ${fileName}, which is above it`);
}

/** An import that names a folder means its index. */
function resolve(module: string, specifier: string): string {
  const target = path.posix.join(module, '..', specifier);
  return LAYERS.flat().includes(target) && target !== '.' ? `${target}/index` : target;
}

if (require.main === module) {
  const source = path.join(ROOT, 'source');
  const breaches = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.m?ts$/.test(name))
    .flatMap((name) =>
      breachesOf(name.replaceAll(path.sep, '/'), readFileSync(path.join(source, name), 'utf8')),
    );
  for (const breach of breaches) console.error(breach);
  report('imports in source/ point only down the layers', breaches.length === 0);
}
