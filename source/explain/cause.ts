import type { Channel } from '../core/channel';
import { Trait } from '../core/flag';
import { feedsOf, isNotifier, isTrunk } from '../core/graph';
import type { Description, Sink } from '../core/protocol';
import { consumerOf, onwardOf, relayOf } from './links';

/** A stream may wait for several things. The one that is likeliest to be a mistake is named. */
const enum Rank {
  Unread,
  Stalled,
  Deadlock,
  Idle,
}

interface Cause {
  readonly rank: Rank;
  readonly text: string;
}

/** A channel to look at, and what was passed on the way to it. */
interface Lead {
  readonly channel: Channel;
  /** The nearest fork or route that holds its siblings back. */
  readonly blocker?: Channel | undefined;
  readonly remark?: string | undefined;
}

type Namer = (channel: Channel) => string;

const MOST_NOTICES = 3;

/** One sentence that says why no item is passing through a channel. */
export function causeOf(start: Channel, network: Set<Channel>, nameOf: Namer): string {
  const seen = new Set<Channel>();
  // A task or a handler may be waiting for a branch in a way that does not show, so those are looked at last.
  const branches = [...network].filter(({ paused, producer }) => !paused && producer.trunk !== undefined);
  const leads: Lead[] = [...branches, start].map((channel) => ({ channel }));
  let best: Cause | undefined;
  for (let lead = leads.pop(); lead !== undefined; lead = leads.pop()) {
    if (seen.size === seen.add(lead.channel).size) continue;
    const cause = (lead.channel.paused ? whyUnwanted : whyEmpty)(lead, leads, nameOf);
    if (cause === undefined || (best !== undefined && best.rank <= cause.rank)) continue;
    best = {
      rank: cause.rank,
      text: lead.remark === undefined ? cause.text : `${cause.text}, while ${lead.remark}`,
    };
  }
  const isOver = [...seen].some(({ ended, destroyed }) => ended || destroyed);
  const text = best?.text ?? `nothing: ${nameOf(start)} ${isOver ? 'is over' : 'is at work'}`;
  const notices = [...network].flatMap((channel) => noticesOf(channel, nameOf));
  const more = notices.splice(MOST_NOTICES).length;
  return [`waiting for ${text}`, ...notices, ...(more > 0 ? [`and ${more} more such notes`] : [])].join('; ');
}

/** Looks downstream, for the reader that wants nothing. */
function whyUnwanted(lead: Lead, leads: Lead[], nameOf: Namer): Cause | undefined {
  const { channel, blocker } = lead;
  const { sink } = channel;
  const name = nameOf(channel);
  const holding = holdingOf(lead, nameOf);
  const onward = onwardOf(channel);
  if (!channel.taken && relayOf(channel) === undefined) {
    if (channel.ended || channel.destroyed) {
      const reader = channel.stream?._lingering;
      return reader && { rank: Rank.Stalled, text: waitOf(reader.describe?.() ?? {}, name) };
    }
    return { rank: Rank.Unread, text: `${name} to be consumed: nothing reads it${holding}` };
  }
  if (isTrunk(sink)) {
    const byHand = (sink as Sink<never>).describe?.().waitingFor;
    if (byHand !== undefined) return { rank: Rank.Unread, text: `${name} ${byHand}${holding}` };
    for (const branch of sink.blockers().reverse()) {
      leads.push({
        ...lead,
        channel: branch,
        blocker: branch.producer.trunk?.waitsForAll !== true ? blocker : branch,
      });
    }
    return undefined;
  }
  const terminal = consumerOf(channel);
  for (const next of onward)
    if (terminal === undefined || next.paused) leads.push({ ...lead, channel: next });
  if (terminal !== undefined) {
    return { rank: onward.length > 0 ? Rank.Idle : Rank.Stalled, text: waitOf(terminal, name) + holding };
  }
  const [next] = onward;
  if (blocker === undefined || next?.paused !== false) return undefined;
  return { rank: Rank.Deadlock, text: `${nameOf(next)} to read on from ${name}${holding}: a deadlock` };
}

/** Looks upstream, for the stage that gives nothing. */
function whyEmpty(lead: Lead, leads: Lead[], nameOf: Namer): Cause | undefined {
  const { channel, blocker } = lead;
  const { producer } = channel;
  const name = nameOf(channel);
  const { waitingFor: wait, remark: own } = (channel.finished ? undefined : producer.describe?.()) ?? {};
  const feeds = feedsOf(channel).filter(
    (feed) =>
      !isNotifier(feed) &&
      (!feed.paused ||
        (feed.sink !== undefined &&
          (feed.onward !== channel || isTrunk(feed.sink) || consumerOf(feed) !== undefined))),
  );
  if (wait !== undefined) {
    const isOutside = channel.holdsResource && feedsOf(channel).length === 0;
    return { rank: isOutside ? Rank.Idle : Rank.Stalled, text: `${name} ${wait}${holdingOf(lead, nameOf)}` };
  }
  const remark = own === undefined ? lead.remark : `${name} ${own}`;
  // Taken from the end: a join's oldest lane comes first, and the source of its lanes last.
  const [first, ...rest] = feeds;
  const ordered = first?.sink === (producer as unknown) ? [...rest, first] : feeds;
  for (const feed of ordered.reverse()) leads.push({ channel: feed as Channel, blocker, remark });
  if (feeds.length > 0 || !channel.has(Trait.Written)) return undefined;
  return { rank: Rank.Idle, text: `${name} to be written to or ended` };
}

function waitOf({ name, waitingFor }: Description, stream: string): string {
  return `${name ?? 'the reader'} of ${stream} ${waitingFor ?? 'to ask for more'}`;
}

function holdingOf({ blocker, channel }: Lead, nameOf: Namer): string {
  if (blocker === undefined) return '';
  return `, and ${blocker.stream === channel.stream ? 'it' : nameOf(blocker)} holds back its siblings`;
}

function noticesOf(channel: Channel, nameOf: Namer): string[] {
  const notice = channel.finished ? undefined : channel.producer.describe?.().notice;
  return notice === undefined ? [] : [`${nameOf(channel)} ${notice}`];
}
