// Loads the program's module on a thread.
import Module, { createRequire } from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { show, strathError } from '../support/errors';
import { isObject } from '../support/guards';

export type Mapper = (item: unknown) => unknown;

/** A loader of TypeScript. These two set themselves up on the main thread alone. */
export type Loader = 'ts-node' | 'tsx';

/** The loader that the calling thread runs under, if any. */
export function currentLoader(): Loader | undefined {
  if (Symbol.for('ts-node.register.instance') in process) return 'ts-node';
  return process.execArgv.some((flag) => /(^|[=/\\])tsx($|[/\\])/.test(flag)) ? 'tsx' : undefined;
}

export async function loadMapper(path: string, loader: Loader | undefined): Promise<Mapper> {
  let exported = await loadModule(path, loader).catch((error: unknown) => {
    if (error instanceof Error)
      error.message = `mapThreads: cannot load ${path}: ${error.message}${adviceOn(error)}`;
    throw error;
  });
  // An ES module that was compiled to CommonJS has its default export one level further down.
  for (let level = 0; level < 2 && isObject(exported); level++) exported = exported.default;
  if (typeof exported === 'function') return exported as Mapper;
  const message = `mapThreads: the default export of ${path} must be a function, got ${show(exported)}`;
  throw strathError('INVALID_MODULE', message, undefined, TypeError);
}

async function loadModule(path: string, loader: Loader | undefined): Promise<unknown> {
  const load = createRequire(path);
  const isTaught = (): boolean => extname(path) in (Module as unknown as { _extensions: object })._extensions;
  const url = pathToFileURL(load.resolve(path)).href;
  try {
    return (await import(url)) as unknown;
  } catch (error) {
    if (!isUnknownExtension(error)) throw error;
    // Checking types on every thread would take seconds.
    if (loader === 'ts-node' && !isTaught() && canFind(load, 'ts-node'))
      load('ts-node/register/transpile-only');
    // A hook may teach `require` an extension that `import` does not know.
    if (isTaught()) return load(path);
    const tsx = loader === 'tsx' ? await importTsx() : undefined;
    if (tsx === undefined) throw error;
    return tsx.tsImport(url, url);
  }
}

interface Tsx {
  tsImport(url: string, parent: string): Promise<unknown>;
}

/** The name is in a variable because tsx is the program's, and neither types nor bundlers should follow it. */
function importTsx(name = 'tsx/esm/api'): Promise<Tsx | undefined> {
  return (import(name) as Promise<Tsx>).catch(() => undefined);
}

function canFind(load: NodeJS.Require, request: string): boolean {
  try {
    return load.resolve(request) !== '';
  } catch {
    return false;
  }
}

function isUnknownExtension(error: unknown): boolean {
  return isObject(error) && error.code === 'ERR_UNKNOWN_FILE_EXTENSION';
}

function adviceOn(error: Error): string {
  if (!isUnknownExtension(error)) return '';
  return (
    '. No loader for it is in effect on the thread. Give the path of compiled JavaScript, ' +
    'or install tsx or ts-node in the project and run the program with that.'
  );
}
