import type { Channel } from '../../core/channel';
import { isTrunk, lastOf } from '../../core/graph';

/** True if holding `own` back could keep items from `front`: through a shared source, or by a way out of sight. */
export function mayWaitFor(front: Set<Channel>, own: Set<Channel>): boolean {
  if ([...front].some((channel) => own.has(channel))) return true;
  const isFedByHand = [...front].some(({ producer }) => producer.nature.fedBy === 'program');
  return siblingsOf(own).some((sibling) => {
    const { sink } = lastOf(sibling);
    if (sink === undefined || sink.handsOn === true) return true;
    // Unless a consumer such as `done` reads it directly, a callback sees its values and may be copying them.
    return isFedByHand && sibling.sink?.handsOn !== false;
  });
}

/** The other branches of the trunks among these channels. */
export function siblingsOf(channels: Set<Channel>): Channel[] {
  const trunks = [...channels].flatMap(({ sink }) => (isTrunk(sink) ? [sink] : []));
  return trunks
    .flatMap(({ branches }) => [...branches].map(({ output }) => output))
    .filter((output) => !channels.has(output));
}
