import { attempt, strathError } from '../support/errors';
import { ignore } from '../support/guards';
import { defer, throwLater } from '../support/schedule';
import type { Channel } from './channel';
import { contextAfter } from './context';
import { Flag, Note, Trait } from './flag';
import { lastOf } from './graph';
import { streamNameOf } from './names';
import { holdsWork } from './nature';
import type { Release } from './ownership';
import type { Sink } from './protocol';

/** How much of a chain is looked at on the spot, to spare the plain ones a turn. */
export const QUICK_LOOK = 32;

/** The channel whose reader says if this one is still wanted: the last that its items go on to, or wait for. */
export function farthestOf(channel: Channel): Channel {
  const ends = new Set([lastOf(channel)]);
  let farthest = channel;
  for (farthest of ends) {
    const root = farthest.sink === undefined && !farthest.leftBy ? farthest.sparedWith : undefined;
    if (root !== undefined) ends.add(lastOf(root));
  }
  return farthest;
}

/** A channel in the tree of all that a reader depends on. */
interface Dependency {
  readonly channel: Channel;
  readonly reader: Dependency | undefined;
  /** True if a stage within the tree would have opened the channel's values. */
  readonly isOpened: boolean;
  readonly isShared: boolean;
  isLeaf: boolean;
  /** True if it, or anything that it depends on, has an open resource. */
  holds: boolean;
}

function depend(channel: Channel, reader?: Dependency): Dependency {
  const isOpened =
    reader === undefined
      ? channel.leftBy?.isOpened === true
      : reader.isOpened || channel.sink?.keeper !== undefined;
  return {
    channel,
    reader,
    isOpened,
    isShared: channel.producer.isShared === true,
    isLeaf: true,
    holds: false,
  };
}

/** Lists the tree, readers first, without recursion. Gives up past `budget` steps. */
function survey(root: Channel, early: boolean): Dependency[];
function survey(root: Channel, early: boolean, budget: number): Dependency[] | undefined;
function survey(root: Channel, early: boolean, budget = Infinity): Dependency[] | undefined {
  const tree = [depend(root)];
  const seen = new Set<unknown>().add(root);
  for (const reader of tree) {
    const { channel } = reader;
    if (early) channel.note(Note.SurvivedEarlyFinish);
    if (early && channel.sink === undefined && channel !== root) channel.sparedWith = root;
    if (channel.holdsResource) {
      for (let node: Dependency | undefined = reader; node?.holds === false; node = node.reader)
        node.holds = true;
    }
    if (reader.isShared) continue;
    const add = (input: Channel): void => {
      if (seen.size === seen.add(input).size) return;
      reader.isLeaf = false;
      tree.push(depend(input, reader));
    };
    for (const input of channel.inputs(budget + 1)) {
      if (budget-- === 0) return undefined;
      add(input);
    }
    // After an early finish, a later reader may still want the values that nothing here would have opened.
    const { keeper } = channel;
    if (keeper === undefined || (early && !reader.isOpened) || channel.has(Note.HasNoWaitingSources))
      continue;
    let hasNone = true;
    for (const item of channel.waiting()) {
      if (budget-- === 0) return undefined;
      const adopted = seen.has(item) ? undefined : keeper.adopt(item);
      if (adopted === undefined) continue;
      hasNone = false;
      seen.add(item);
      add(adopted);
    }
    if (hasNone && budget === Infinity) channel.note(Note.HasNoWaitingSources);
  }
  return tree;
}

/** True if dropping the channel would leave something open. */
export function holdsResources(channel: Channel): boolean {
  return survey(channel, true)[0]?.holds === true;
}

function leave(channel: Channel, cause: Release): void {
  channel.leftBy = cause;
  channel.detach();
}

/** Tells each trunk whose branch is being released if that has failed, or takes unfinished work with it. */
function noteLostWork(tree: Dependency[], { error }: Release): void {
  if (tree.every(({ channel }) => channel.producer.trunk === undefined)) return;
  const losing = new Set<Dependency | undefined>();
  for (const node of tree) {
    if (error === undefined && !losing.has(node.reader) && !holdsWork(node.channel)) continue;
    losing.add(node);
    node.channel.note(Note.LostWork);
    node.channel.producer.trunk?.input?.note(Note.LostWork);
  }
}

function releaseTree(tree: Dependency[], cause: Release): void {
  const reached = cause.early ? tree.filter(({ reader }) => reader?.holds !== false) : tree;
  noteLostWork(reached, cause);
  if (cause.early) suspendSpared(tree, cause);
  // Leaving a fork sets its siblings flowing, and their consumers may throw. The release must go on.
  for (const { channel } of reached) attempt(leave.bind(undefined, channel, cause), throwLater);
  const { by, context, early, error, isAbort } = cause;
  for (const { channel, holds, isOpened, isShared } of reached) {
    // Without the reader, which must not be kept. A spread that adds a field would make V8 a new class each time.
    if (channel.leftBy === cause)
      channel.leftBy = { by, early, error, isAbort, isOpened: isOpened || cause.isOpened === true, context };
    // A stream whose every item has been read loses nothing, so it simply ends for a later reader.
    const isComplete = channel.finished && !channel.has(Flag.Backlog);
    if (isShared || isComplete || (cause.early && !holds)) continue;
    channel.close(channel.failure ?? releasedError.bind(undefined, channel, cause.by));
    channel.closeResources(cause);
  }
}

/** Takes the reader off a channel and closes what it depended on. */
export function release(channel: Channel, cause: Release): void {
  releaseTree(survey(channel, cause.early), cause);
}

/** Cancels on behalf of a sink: everything that it reads is closed at once. */
export function cancel(reader: Sink<never>, by: string, why?: Pick<Release, 'error' | 'isAbort'>): void {
  if (reader.input !== undefined) release(reader.input, { by, early: false, reader, ...why });
}

/** Closes a channel and all behind it. Its own reader stays, to get the error, if any, and the end. */
export function destroy(channel: Channel, failure: (() => unknown) | undefined): void {
  const isAbort = failure !== undefined;
  const cause = { by: 'destroy', early: false, error: failure?.(), isAbort, reader: channel.sink };
  const tree = survey(channel, false);
  noteLostWork(tree, cause);
  channel.close(failure);
  channel.closeResources(cause);
  releaseTree(tree.slice(1), cause);
}

/** Releases a shared source that has lost its last reader, unless readers may come and go. */
export function releaseShared(channel: Channel, cause: Release): void {
  const tree = survey(channel, true);
  const leaves = tree.filter(({ isLeaf }) => isLeaf).map((leaf) => leaf.channel);
  const resources = leaves.flatMap((leaf) => leaf.resources());
  const open = resources.filter(({ isOpen }) => isOpen !== false);
  const canSuspend = open.length > 0 && open.every((resource) => resource.suspend !== undefined);
  // As in Highland, a new fork can go on with a source that has nothing to close, or is written to.
  const staysReadable = tree[0]?.holds === false || leaves.some((leaf) => leaf.has(Trait.Written));
  if (canSuspend || staysReadable) for (const resource of resources) resource.suspend?.(cause);
  if (!canSuspend) release(channel, staysReadable ? { ...cause, early: true } : cause);
}

/** Takes the reader off a channel, and closes its resources a turn later unless it has a new reader by then. */
export function abandon(channel: Channel, by: string, error?: unknown, then = release): void {
  const cause = { by, early: true, error, context: contextAfter(channel) };
  leave(channel, cause);
  if (channel.sink !== undefined || channel.spareIfBare()) return;
  // A failure is always told, as a writer may be waiting for room.
  const tree = error === undefined ? survey(channel, true, QUICK_LOOK) : survey(channel, true);
  if (tree !== undefined) suspendSpared(tree, cause);
  if (tree?.[0]?.holds !== false) releaseLater(channel, cause, then);
}

/** Tells what an early finish leaves as it is that it has no reader for now. */
function suspendSpared(tree: Dependency[], cause: Release): void {
  for (const node of tree) {
    const spared = node.channel
      .resources()
      .filter((resource) => resource.isOpen === false && 'suspend' in resource);
    for (const resource of spared) resource.suspend?.(cause);
    if (spared.length === 0) continue;
    for (
      let above: Dependency | undefined = node;
      above?.channel.has(Note.Suspended) === false;
      above = above.reader
    )
      above.channel.note(Note.Suspended);
  }
}

/** Releases a channel that has no reader a turn from now, unless one has come. */
export function releaseLater(channel: Channel, cause: Release, then = release): void {
  const vacancy = placeholder();
  channel.replaceReader(vacancy);
  channel.leftBy = cause;
  defer(() => {
    if (vacancy.input !== undefined) then(vacancy.input, cause);
  });
}

/** A reader that drops what it gets, and gives way to any other. */
export function placeholder(): Sink<unknown> {
  return { input: undefined, isPlaceholder: true, value: ignore, error: ignore, end: ignore };
}

function releasedError(channel: Channel, by: string): Error {
  return strathError(
    'RELEASED',
    `This stream (${streamNameOf(channel)}) was released by ${by}. To read it again later, call keepOpen() on it first.`,
  );
}
