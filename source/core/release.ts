import { attempt, strathError } from '../support/errors';
import { ignore } from '../support/guards';
import { defer, throwLater } from '../support/schedule';
import type { Channel } from './channel';
import { Flag } from './flag';
import { nameOf, streamNameOf } from './names';
import type { Producer, Release, Sink } from './protocol';

export const NO_INPUTS: readonly Channel[] = [];

/** How much of a chain is looked at on the spot, to spare the plain ones a turn. */
const QUICK_LOOK = 32;

/** The arrays in which an opener has found nothing to release, so that paging through one takes linear time. */
const barren = new WeakMap<Producer, Producer>();

/** A channel in the tree of all that its reader depends on. */
interface Dependency {
  readonly channel: Channel;
  readonly reader: Dependency | undefined;
  /** The nearest stage downstream that opens its items as streams. */
  readonly opener: Producer | undefined;
  readonly isShared: boolean;
  isLeaf: boolean;
  /** Whether it, or anything it depends on, holds a resource. */
  holds: boolean;
}

function depend(channel: Channel, reader?: Dependency, opener?: Producer): Dependency {
  return {
    channel,
    reader,
    opener,
    isShared: channel.producer.isShared === true,
    isLeaf: true,
    holds: false,
  };
}

/** Lists the tree, readers first, without recursion. Gives up past `budget` steps. */
function survey(root: Channel): Dependency[];
function survey(root: Channel, budget: number): Dependency[] | undefined;
function survey(root: Channel, budget = Infinity): Dependency[] | undefined {
  const tree = [depend(root)];
  let adopted: Set<unknown> | undefined;
  for (const reader of tree) {
    const { backlog, producer, finished } = reader.channel;
    if (!finished && producer.holdsResource) {
      for (let node: Dependency | undefined = reader; node?.holds === false; node = node.reader)
        node.holds = true;
    }
    if (reader.isShared) continue;
    const opener = producer.adopt === undefined ? reader.opener : producer;
    const add = (channel: Channel): void => {
      reader.isLeaf = false;
      tree.push(depend(channel, reader, opener));
    };
    for (const input of finished ? NO_INPUTS : producer.inputs()) {
      if (budget-- === 0) return undefined;
      add(input);
    }
    if (reader.opener === undefined || barren.get(producer) === reader.opener) continue;
    const size = tree.length;
    for (const items of [backlog, producer.waitingItems?.()]) {
      for (const item of items ?? []) {
        if (budget-- === 0) return undefined;
        const channel = adopted?.has(item) === true ? undefined : reader.opener.adopt?.(item);
        if (channel !== undefined && channel !== root) {
          (adopted ??= new Set()).add(item);
          add(channel);
        }
      }
    }
    if (budget === Infinity && tree.length === size && producer.hasFixedItems === true)
      barren.set(producer, reader.opener);
  }
  return tree;
}

/** Whether dropping the channel would leave something open. */
export function holdsResources(channel: Channel): boolean {
  return survey(channel)[0]?.holds === true;
}

// Letting go of a fork sets its siblings flowing, so their consumers' exceptions can surface in
// any step below. A release never throws, and goes on to its end.

function leave(channel: Channel): void {
  channel.flags |= Flag.Abandoned;
  channel.detach();
}

function close(channel: Channel, cause: Release, failure: (() => unknown) | undefined): void {
  const { finished, producer } = channel;
  channel.close(failure);
  if (finished) return;
  attempt(() => {
    producer.dispose(cause);
  }, throwLater);
}

function releaseTree(tree: Dependency[], cause: Release): void {
  const reached = cause.early ? tree.filter(({ reader }) => reader?.holds !== false) : tree;
  for (const { channel } of reached) {
    attempt(() => {
      leave(channel);
    }, throwLater);
  }
  for (const { channel, holds, isShared } of reached) {
    // A stream whose every item has been read loses nothing, so it simply ends for a later reader.
    const isComplete = channel.finished && !channel.backlog?.length;
    if (isShared || isComplete || (cause.early && !holds)) continue;
    close(channel, cause, () => released(channel, cause));
  }
}

/** Takes the reader off a channel and closes what it depended on. */
export function release(channel: Channel, cause: Release): void {
  releaseTree(survey(channel), cause);
}

/** Cancels on behalf of a terminal: everything that it reads is closed at once. */
export function cancel(sink: Sink<never>, by: string, why?: Pick<Release, 'error' | 'isAbort'>): void {
  if (sink.input !== undefined) release(sink.input, { by, early: false, ...why });
}

/** Closes a channel and all behind it. Its own reader stays, to get the error, if any, and the end. */
export function destroy(channel: Channel, failure: (() => unknown) | undefined): void {
  const cause = { by: 'destroy', early: false, error: failure?.(), isAbort: failure !== undefined };
  const tree = survey(channel);
  close(channel, cause, failure);
  releaseTree(tree.slice(1), cause);
}

/** Releases a shared source that has lost its last reader, unless readers may come and go. */
export function releaseShared(channel: Channel, cause: Release): void {
  const tree = survey(channel);
  const leaves = tree.filter(({ isLeaf }) => isLeaf);
  const resources = leaves.filter(({ holds }) => holds).map((leaf) => leaf.channel.producer);
  if (resources.length > 0 && resources.every((producer) => producer.suspend !== undefined)) {
    for (const producer of resources) producer.suspend?.();
    return;
  }
  // As in Highland, a new fork can go on with a source that has nothing to close, or is written to.
  const staysReadable =
    tree[0]?.holds === false || leaves.some((leaf) => leaf.channel.producer.isWrittenByHand);
  releaseTree(tree, staysReadable ? { ...cause, early: true } : cause);
}

/** Takes the reader off a channel, and closes its resources a turn later unless it has a new one. */
export function abandon(channel: Channel, by: string, then = release): void {
  leave(channel);
  if (channel.sink !== undefined || survey(channel, QUICK_LOOK)?.[0]?.holds === false) return;
  const vacancy: Sink<unknown> = {
    input: undefined,
    isPlaceholder: true,
    value: ignore,
    error: ignore,
    end: ignore,
  };
  channel.replaceReader(vacancy);
  channel.flags |= Flag.Abandoned;
  defer(() => {
    if (vacancy.input !== undefined) then(vacancy.input, { by, early: true });
  });
}

/** Abandons what a finished producer was still reading. */
export function abandonInputs(inputs: Iterable<Channel>, producer: Producer): void {
  const by = nameOf(producer);
  for (const input of [...inputs]) abandon(input, by);
}

function released(channel: Channel, { by }: Release): Error {
  return strathError(
    'RELEASED',
    `This stream (${streamNameOf(channel)}) was released by ${by}. To read it again later, call keepOpen() on it first.`,
  );
}
