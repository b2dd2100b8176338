import type { Channel } from '../../core/channel';
import { streamNameOf } from '../../core/names';
import { stateOf } from '../../core/relay';
import { mismatch } from './errors';
import type { Header, StageAddress } from './format';
import { type Inventory, memoryOf } from './inventory';

/** What a save has of the steps' stages. */
export interface Memories extends Pick<Header, 'operators' | 'ended'> {
  /** The state of each operator, which is not a copy, and what to call the operator in an error. */
  readonly states: { readonly owner: string; readonly state: unknown }[];
}

/** Must be called at a still moment. */
export function saveMemories(inventory: Inventory): Memories {
  const { channels } = inventory;
  const fed = inventory.fed();
  // A stage such as `otherwise` is finished once it has handed its reader over, but its stream goes on.
  const hasEnded = (channel: Channel): boolean => channel.finished && !fed.has(stateOf(channel));
  const remembering = channels.filter(memoryOf);
  return {
    operators: remembering.map(({ producer }) => producer.name),
    ended: [...addressesOf(channels)].filter(([channel]) => hasEnded(channel)).map(([, address]) => address),
    states: remembering.map((channel) => ({
      owner: streamNameOf(channel),
      state: hasEnded(channel) ? undefined : memoryOf(channel)?.save(),
    })),
  };
}

/** Must be called before anything has flowed. A stage that had ended is ended again, and emits nothing. */
export function restoreMemories({ channels }: Inventory, header: Header, states: unknown[]): void {
  const remembering = channels.filter(memoryOf);
  const [saved, present] = [header.operators, remembering.map(({ producer }) => producer.name)].map(
    (names) => names.join(', ') || 'none',
  );
  if (saved !== present)
    throw mismatch(`the saved operators with state (${saved}) are not those of the steps (${present})`);
  const byAddress = new Map(
    [...addressesOf(channels)].map(([channel, address]) => [address.join(), channel]),
  );
  const ended = header.ended.map((address) => {
    const channel = byAddress.get(address.join());
    if (channel === undefined)
      throw mismatch(
        `a branch has ended, and the steps no longer have the same number of ${address[0]} stages`,
      );
    return channel;
  });
  remembering.forEach((channel, index) => {
    if (!ended.includes(channel)) memoryOf(channel)?.restore(states[index] as never);
  });
  for (const channel of ended) {
    channel.takeBack();
    channel.stop();
  }
}

/** The engine's own stages have no name, and end by themselves. */
function addressesOf(channels: Channel[]): Map<Channel, StageAddress> {
  const byName = new Map<string, Channel[]>();
  for (const channel of channels) {
    const { name } = channel.producer;
    if (name !== '') byName.set(name, [...(byName.get(name) ?? []), channel]);
  }
  const addresses = new Map<Channel, StageAddress>();
  for (const [name, namesakes] of byName)
    namesakes.forEach((channel, ordinal) => addresses.set(channel, [name, ordinal, namesakes.length]));
  return addresses;
}
