import type { Origin } from '../../core/stage';
import type { Ranked } from '../../stages/heap';
import { type TimeWindow, type Timing, WindowsStage } from './time-windows';

interface Session<T> {
  readonly key: unknown;
  /** The place in the stream of its first value. */
  readonly rank: number;
  start: number;
  end: number;
  /** Its values, each ranked by its place in the stream. Empty once it has become part of another session. */
  entries: Ranked<T>[];
}

/** A key's sessions are kept in blocks of at most so many, so that adding or removing one moves few. */
const BLOCK = 256;

/** Windows that end `gap` after their last value. A value that comes out of order can join two into one. */
export class SessionsStage<T> extends WindowsStage<T, Session<T>> {
  /** Each key's sessions, in order of time. They never overlap. */
  protected open = new Map<unknown, Session<T>[][]>();

  constructor(
    source: Origin<T>,
    timing: Timing<T>,
    private readonly gap: number,
  ) {
    super(source, timing);
  }

  protected add(value: T, time: number, key: unknown): boolean {
    const end = time + this.gap;
    const blocks = this.open.get(key) ?? [[]];
    const [block, index] = locate(blocks, time);
    const sessions = blocks[block] as Session<T>[];
    let session = sessions[index];
    if (session === undefined || session.start >= end) {
      if (this.isClosed(end)) return false;
      session = { key, rank: this.count, start: time, end, entries: [] };
      sessions.splice(index, 0, session);
      if (sessions.length > BLOCK) blocks.splice(block + 1, 0, sessions.splice(BLOCK / 2));
      this.open.set(key, blocks);
      this.setDeadline(session, end, session.rank);
    } else {
      // No session is shorter than `gap`, so a value reaches two at most.
      const [nextBlock, nextIndex] = index + 1 < sessions.length ? [block, index + 1] : [block + 1, 0];
      const next = blocks[nextBlock]?.[nextIndex];
      if (next !== undefined && next.start < end) {
        sessions[index] = session = merged(session, next);
        remove(blocks, nextBlock, nextIndex);
      }
    }
    session.start = Math.min(session.start, time);
    session.end = Math.max(session.end, end);
    session.entries.push({ value, rank: this.count });
    return true;
  }

  protected expire(session: Session<T>, deadline: number): TimeWindow<T, unknown> | undefined {
    const { end, entries, key, rank, start } = session;
    if (entries.length === 0) return undefined;
    if (end > deadline) {
      this.setDeadline(session, end, rank);
      return undefined;
    }
    const blocks = this.open.get(key) as Session<T>[][];
    remove(blocks, 0, 0);
    if (blocks.length === 0) this.open.delete(key);
    return { key, start, end, values: entries.sort((a, b) => a.rank - b.rank).map(({ value }) => value) };
  }
}

/** The index of the first of the sorted `items` that is `after` something, or their number if none is. */
function firstIndex<Item>(items: Item[], isAfter: (item: Item) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (isAfter(items[middle] as Item)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The first session that ends after `time`, as its block and its place there. If none does, the place after the last. */
function locate<T>(blocks: Session<T>[][], time: number): [block: number, index: number] {
  const endsAfter = (session: Session<T> | undefined): boolean => session === undefined || session.end > time;
  const block = Math.min(
    firstIndex(blocks, (sessions) => endsAfter(sessions.at(-1))),
    blocks.length - 1,
  );
  return [block, firstIndex(blocks[block] as Session<T>[], endsAfter)];
}

function remove(blocks: unknown[][], block: number, index: number): void {
  const sessions = blocks[block] as unknown[];
  if (sessions.length === 1) blocks.splice(block, 1);
  else sessions.splice(index, 1);
}

/** Keeps the session that was opened first, and copies the fewer values. */
function merged<T>(earlier: Session<T>, later: Session<T>): Session<T> {
  const [kept, dropped] = earlier.rank < later.rank ? [earlier, later] : [later, earlier];
  const [more, fewer] =
    kept.entries.length < dropped.entries.length
      ? [dropped.entries, kept.entries]
      : [kept.entries, dropped.entries];
  for (const entry of fewer) more.push(entry);
  dropped.entries = [];
  return Object.assign(kept, { start: earlier.start, end: later.end, entries: more });
}
