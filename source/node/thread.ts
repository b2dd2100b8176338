// What piscina runs on each thread. Batches travel as bytes because piscina would crash the thread on
// a result that it cannot post, and because a `Buffer` then stays one.
import Module, { createRequire } from 'node:module';
import { extname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { failAt, mapBatch, type Reply } from '../offload/reply';
import { show, strathError } from '../support/errors';
import { isObject } from '../support/guards';
import { cloneErrorOf } from './clone';

export interface ThreadTask {
  /** The absolute path of the program's module. */
  readonly path: string;
  readonly items: Uint8Array;
}

/** A serialised `Reply`, or a serialised reply whose one failure says why the module is of no use. */
export interface ThreadAnswer {
  readonly isLoaded: boolean;
  readonly reply: Uint8Array;
  /** With the copying, so that large items make small batches. */
  readonly milliseconds: number;
}

type Mapper = (item: unknown) => unknown;

const mappers = new Map<string, Mapper>();

export default async function runTask({ path, items }: ThreadTask): Promise<ThreadAnswer> {
  let mapper = mappers.get(path);
  try {
    if (mapper === undefined) mappers.set(path, (mapper = await load(path)));
  } catch (error) {
    const reply: Reply = { results: [], failures: [], milliseconds: 0 };
    failAt(reply, 0, error);
    return { isLoaded: false, reply: serialize(reply), milliseconds: 0 };
  }
  const started = performance.now();
  const reply = pack(await mapBatch(deserialize(items) as unknown[], mapper));
  const milliseconds = performance.now() - started;
  await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
  return { isLoaded: true, reply, milliseconds };
}

async function load(path: string): Promise<Mapper> {
  const loader = createRequire(path);
  let exported: unknown;
  try {
    exported = await import(pathToFileURL(loader.resolve(path)).href);
  } catch (error) {
    // A hook such as ts-node's may teach `require` an extension that `import` does not know.
    const isTaught = extname(path) in (Module as unknown as { _extensions: object })._extensions;
    if (isObject(error) && error.code === 'ERR_UNKNOWN_FILE_EXTENSION' && isTaught) exported = loader(path);
    else
      throw error instanceof Error
        ? Object.assign(error, { message: `mapThreads: cannot load ${path}: ${error.message}` })
        : error;
  }
  // An ES module that was compiled to CommonJS has its default export one level further down.
  for (let level = 0; level < 2 && isObject(exported); level++) exported = exported.default;
  if (typeof exported === 'function') return exported as Mapper;
  const message = `mapThreads: the default export of ${path} must be a function, got ${show(exported)}`;
  throw strathError('INVALID_MODULE', message, undefined, TypeError);
}

function pack(reply: Reply): Uint8Array {
  try {
    return serialize(reply);
  } catch {
    reply.results.forEach((result, index) => {
      const error = cloneErrorOf(result, 'a result');
      if (error !== undefined) failAt(reply, index, error);
    });
    return serialize(reply);
  }
}

/** What a thread prints goes by way of the main one, and would be lost if the pool closed first. */
async function flushed(output: NodeJS.WriteStream): Promise<void> {
  if (output.writableLength > 0) await new Promise((resolve) => output.write('', resolve));
}
