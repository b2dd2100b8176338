import { ignore } from '../support/guards';
import { soon, startTimer } from '../support/schedule';
import { warnOnce } from '../support/warnings';
import type { Channel } from './channel';
import { lastOf, sourcesOf } from './graph';
import { streamNameOf } from './names';
import { QUICK_LOOK } from './release';
import type { Trunk } from './trunk';

// A stage that reads streams in turn, such as `flatMap`, can wait on one branch of a trunk while the trunk waits for
// another that this stage has yet to read. Highland hangs there, and so must we, but not in silence.

/** For how many milliseconds it must last, as the stage may have another stream that ends by itself. */
const PATIENCE = 250;

/** Looks, once the stack has unwound, whether a trunk that has stopped reading will ever go on. */
export function watchForDeadlock(trunk: Trunk<unknown>): void {
  if (trunk.stopWatching !== undefined) return;
  trunk.stopWatching = ignore;
  const lookAgain = (): void => {
    trunk.stopWatching = undefined;
    const stuck = trunk.input?.paused === true ? findDeadlock(trunk) : undefined;
    if (stuck === undefined) return;
    const [join, blocker] = stuck.map(streamNameOf) as [string, string];
    warnOnce(
      `A deadlock: ${join} waits for one branch of a stream, which waits until ${blocker} is read, and ${join} reads that only later. Read the branches at the same time, as map(…).merge() does, or give the one that waits a buffer.`,
    );
  };
  soon(() => {
    const isSuspect =
      trunk.input?.paused === true && trunk.blockers().some(isLeftWaiting) && isWorthIt(trunk);
    trunk.stopWatching = isSuspect ? startTimer(PATIENCE, lookAgain) : undefined;
  });
}

/** A fork that has no consumer yet is common, so a few branches are looked at before a timer is set. */
function isWorthIt(trunk: Trunk<unknown>): boolean {
  return trunk.branches.size > QUICK_LOOK || findDeadlock(trunk) !== undefined;
}

/** False if what holds the channel up is merely busy. */
export function isLeftWaiting(channel: Channel): boolean {
  let last = channel;
  for (let steps = 0; last.paused && last.onward !== undefined && steps < QUICK_LOOK; steps++)
    last = last.onward;
  return last.paused ? last.sink === undefined : last.producer.nature.fedBy === 'streams';
}

/** Gives the stage that waits, and the branch that it does not read. */
function findDeadlock(trunk: Trunk<unknown>): [join: Channel, blocker: Channel] | undefined {
  const blockers = new Set(trunk.blockers());
  const unread = [...blockers].find((channel) => lastOf(channel).sink === undefined);
  const waiting = [...trunk.branches].filter(({ wants }) => wants).map(({ output }) => lastOf(output));
  /** Each channel behind the waiting consumers, with the join that has left it paused, if one has. */
  const found = new Map<Channel, Channel | undefined>(waiting.map((last) => [last, undefined]));
  for (const [channel, join] of found) {
    if (join !== undefined && channel.producer.trunk === trunk) {
      // A branch that nobody has yet is on its way through the stream that hands them out.
      const blocker = blockers.has(channel) ? channel : unread;
      if (blocker !== undefined) return [join, blocker];
    }
    for (const source of sourcesOf(channel)) {
      const isLeft = join === undefined && source.paused;
      if (!found.has(source) && (!isLeft || channel.producer.nature.fedBy === 'streams'))
        found.set(source, isLeft ? channel : join);
    }
  }
  return undefined;
}
