// What piscina runs on each thread. All that it returns has passed a copier, because piscina would crash the
// thread on a value that it cannot post.
import { type BatchLimit, mapBatch, type Reply } from '../offload/reply';
import { describeThrown, type Thrown } from '../offload/thrown';
import { CloneCopier, restoreBuffers } from './clone';
import { type Loader, loadMapper, type Mapper } from './load-mapper';

export interface ThreadTask {
  /** The absolute path of the program's module. */
  readonly path: string;
  readonly loader: Loader | undefined;
  readonly items: unknown[];
  readonly buffers: ArrayBufferView[];
  readonly budget: BatchLimit | undefined;
}

export type ThreadAnswer =
  | { readonly reply: Reply; readonly buffers: ArrayBufferView[]; readonly bytes: number }
  /** Why the module is of no use. */
  | { readonly unusable: Thrown };

const mappers = new Map<string, Mapper>();

export default async function runTask(task: ThreadTask): Promise<ThreadAnswer> {
  const copier = new CloneCopier('mapThreads: a result cannot be copied between threads');
  let mapper = mappers.get(task.path);
  try {
    if (mapper === undefined) mappers.set(task.path, (mapper = await loadMapper(task.path, task.loader)));
  } catch (error) {
    return { unusable: describeThrown(error, copier) };
  }
  restoreBuffers(task.buffers);
  const reply = await mapBatch(task.items, mapper, copier, task.budget);
  await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
  return { reply, buffers: copier.buffers, bytes: copier.bytes };
}

/** What a thread prints goes by way of the main one, and would be lost if the pool closed first. */
async function flushed(output: NodeJS.WriteStream): Promise<void> {
  if (output.writableLength > 0) await new Promise((resolve) => output.write('', resolve));
}
