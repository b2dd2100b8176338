import type { Channel } from '../core/channel';
import { feedsOf } from '../core/graph';
import type { Figures, Stats } from '../monitor/figures';
import { Hub, Outlet } from '../stream/hub';
import { consumerOf, onwardOf, relayOf } from './links';

/** One line of an explanation: a stream or a consumer. That of a monitored stream has its figures too. */
export interface StageReport extends Partial<Figures> {
  /** Its index in `stages`. */
  id: number;
  /** The source, operator or consumer. */
  name: string;
  /** The label from `named`. */
  label?: string;
  /** `flowing` if its reader wants an item, `paused` if not, and `unread` if it has no reader. */
  state: 'flowing' | 'paused' | 'unread' | 'ended' | 'destroyed';
  /** How many items it holds that its reader has not taken. */
  backlog: number;
  /** The `id` of each stream that it reads. */
  inputs: number[];
  /** Where the program made it, under `NODE_DEBUG=strath`. */
  site?: string;
}

/** Every channel that is connected to this one, either way. */
export function networkOf(start: Channel): Set<Channel> {
  const found = new Set([start]);
  for (const channel of found) {
    for (const other of [...feedsOf(channel), ...onwardOf(channel)]) found.add(other);
  }
  return found;
}

/** The channels that the engine uses for one stream, or else the one that a consumer reads. */
interface Group {
  readonly report: StageReport;
  readonly inputs: Set<Group>;
}

/** The stages, and the `id` of the one to which a channel belongs. */
export interface Listing {
  readonly stages: StageReport[];
  /** Set if the stream is monitored. */
  readonly summary?: Omit<Stats, 'stages'>;
  idOf(channel: Channel): number | undefined;
}

/** The network as the program sees it: a stage for each stream and consumer, each after those that it reads. */
export function listingOf(network: Set<Channel>): Listing {
  const groups = new Map<unknown, Group>();
  const groupOf = (channel: Channel): Group => {
    const own = channel.stream?._channel ?? channel;
    let group = groups.get(own);
    if (group === undefined) groups.set(own, (group = { report: reportOn(own), inputs: new Set() }));
    return group;
  };
  for (const channel of network) {
    if (channel.stream === undefined) continue;
    const group = groupOf(channel);
    group.report.backlog += backlogOf(channel);
    const terminal = consumerOf(channel);
    const readers = onwardOf(channel).map(groupOf);
    if (speaksForStream(channel)) group.report.state = stateOf(channel);
    let from = group;
    if (terminal !== undefined) {
      const report = {
        id: 0,
        name: terminal.name ?? 'reader',
        state: stateOf(channel),
        backlog: 0,
        inputs: [],
      };
      groups.set(channel.sink, (from = { report, inputs: new Set([group]) }));
    }
    for (const reader of readers) if (reader !== from) reader.inputs.add(from);
    for (const feed of feedsOf(channel)) {
      const isWaiting = feed.stream !== undefined && feed.sink === undefined && relayOf(feed) === undefined;
      if (isWaiting && groupOf(feed) !== group) group.inputs.add(groupOf(feed));
    }
  }
  const ordered = inOrder([...groups.values()]);
  ordered.forEach(({ report }, id) => (report.id = id));
  const stages = ordered.map(({ report, inputs }) => ({
    ...report,
    inputs: [...inputs].map((input) => input.report.id).sort((a, b) => a - b),
  }));
  return { stages, idOf: (channel) => groups.get(channel.stream?._channel ?? channel)?.report.id };
}

export function backlogOf({ heldItems, producer }: Channel): number {
  return heldItems.length + (producer.describe?.().heldCount ?? 0);
}

function reportOn({ producer }: Channel): StageReport {
  const { label, site } = producer;
  return {
    id: 0,
    name: producer.name,
    ...(label !== undefined && { label }),
    state: 'unread',
    backlog: 0,
    inputs: [],
    ...(site !== undefined && { site }),
  };
}

/** Of a stream's channels, the one that shows its state: that to its hub, or else the last. */
function speaksForStream(channel: Channel): boolean {
  if (channel.producer instanceof Outlet) return channel.finished;
  return channel.sink instanceof Hub || !onwardOf(channel).some(({ stream }) => stream === channel.stream);
}

export function stateOf(channel: Channel): StageReport['state'] {
  if (channel.destroyed) return 'destroyed';
  if (channel.ended) return 'ended';
  if (!channel.paused) return 'flowing';
  const { sink } = channel;
  if (sink instanceof Hub) return sink.isUnread && sink.byHand === undefined ? 'unread' : 'paused';
  return channel.taken || relayOf(channel) !== undefined ? 'paused' : 'unread';
}

/** Depth first, sources first, and without recursion. A cycle is cut where it closes. */
export function inOrder<Node extends { readonly inputs: Set<Node> }>(
  groups: Node[],
  first: Node[] = [],
): Node[] {
  const read = new Set(groups.flatMap(({ inputs }) => [...inputs]));
  const starts = [...first, ...groups.filter((group) => !read.has(group)), ...groups];
  const ordered: Node[] = [];
  const seen = new Set<Node>();
  const stack: [Node | undefined, Iterator<Node, undefined>][] = [[undefined, starts.values()]];
  for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
    const { value: input } = top[1].next();
    if (input === undefined) {
      if (top[0] !== undefined) ordered.push(top[0]);
      stack.pop();
    } else if (seen.size < seen.add(input).size) {
      stack.push([input, input.inputs.values()]);
    }
  }
  return ordered;
}
