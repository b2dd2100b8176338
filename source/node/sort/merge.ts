import type { Block } from './blocks';

export type Compare = (a: unknown, b: unknown) => number;

/** A place in a run. */
interface Cursor {
  readonly blocks: AsyncIterator<Block, void>;
  /** The run's place among the runs, which decides between equal values. */
  readonly rank: number;
  block: Block;
  index: number;
  value: unknown;
}

/** Merges sorted runs, none of them empty, into blocks of about `blockBytes`. It holds one block of each. */
export async function* mergeRuns(
  runs: AsyncIterator<Block, void>[],
  compare: Compare,
  blockBytes: number,
): AsyncGenerator<Block, void> {
  const isBefore = (a: Cursor, b: Cursor): boolean => (compare(a.value, b.value) || a.rank - b.rank) < 0;
  const heap: Cursor[] = [];
  for (const [rank, blocks] of runs.entries()) {
    const block = (await blocks.next()).value as Block;
    heap.push({ blocks, rank, block, index: 0, value: block.values[0] });
  }
  for (let place = heap.length - 1; place >= 0; place--) sink(heap, place, isBefore);

  let merged: Block = { values: [], sizes: [] };
  let bytes = 0;
  for (let least = heap[0]; least !== undefined; least = heap[0]) {
    const size = least.block.sizes[least.index] as number;
    merged.values.push(least.value);
    merged.sizes.push(size);
    bytes += size;
    if (++least.index === least.block.values.length) {
      const next = await least.blocks.next();
      if (next.done) dropFirst(heap);
      else Object.assign(least, { block: next.value, index: 0 });
    }
    least.value = least.block.values[least.index];
    if (heap.length > 0) sink(heap, 0, isBefore);
    if (bytes < blockBytes && heap.length > 0) continue;
    yield merged;
    merged = { values: [], sizes: [] };
    bytes = 0;
  }
}

function dropFirst(heap: Cursor[]): void {
  const last = heap.pop() as Cursor;
  if (heap.length > 0) heap[0] = last;
}

/** Moves a cursor down to where it belongs. Changing the first in place costs half of a pop and a push. */
function sink(heap: Cursor[], from: number, isBefore: (a: Cursor, b: Cursor) => boolean): void {
  const cursor = heap[from] as Cursor;
  let place = from;
  for (let child = 2 * place + 1; child < heap.length; child = 2 * place + 1) {
    if (child + 1 < heap.length && isBefore(heap[child + 1] as Cursor, heap[child] as Cursor)) child++;
    if (!isBefore(heap[child] as Cursor, cursor)) break;
    heap[place] = heap[child] as Cursor;
    place = child;
  }
  heap[place] = cursor;
}
