import type { Channel } from '../core/channel';
import { Note } from '../core/flag';
import { feedsOf, isNotifier, spentChannels } from '../core/graph';
import { streamNameOf } from '../core/names';
import type { Inquiry, Wait } from '../core/nature';
import { Relay, stateOf } from '../core/relay';
import { Queue, untilShifted } from '../support/queue';
import { channelsFrom, consumerAt, identityOf, isCutOff } from './survey';

/** The steps of a job, as a tracker needs to know them. */
export interface Span {
  /** The channel that they read. */
  readonly first: Channel;
  /** The output of the stage that takes their results. */
  readonly last: Channel;
  /** The other streams that they had before their first item. Those are no item's work, and are not waited for. */
  readonly standing: ReadonlySet<object>;
}

/** Why a tracker will never be through. */
export type Obstacle =
  /** An operator or a consumer may hold values where they cannot be tracked. */
  | { readonly kind: 'hidden'; readonly name: string }
  /** Unfinished work has been cancelled or discarded. */
  | { readonly kind: 'lost' }
  /** The steps have stopped reading, as they do at a `take`. */
  | { readonly kind: 'stopped' };

/**
 * Finds out when everything that has gone into `first` so far has come out of `last`, or been dropped,
 * while more keeps coming. It goes along the channels between the two. At each, once it has passed all that
 * feed it, it notes what is in hand there, and moves on when just that has gone.
 *
 * It must be advanced only on an empty stack, as an item on its way from stage to stage is in nobody's hand.
 */
export class DrainTracker implements Inquiry {
  isOverdue = false;
  obstacle: Obstacle | undefined = undefined;
  /** How many channels the last advance looked at. */
  cost = 0;
  /** The channels that carry what comes from `first`, as of the last look. */
  private fed = new Set<Channel>();
  private readonly reached = new Set<Channel>();
  /** Those of the reached channels that have yet to be passed. */
  private readonly waits = new Map<Channel, Wait>();

  constructor(
    private readonly span: Span,
    readonly savesState = false,
  ) {}

  /** The name of the first stage that still has something in hand. */
  get blocker(): string | undefined {
    const [channel] = this.waits.keys();
    return channel && streamNameOf(channel);
  }

  /** Goes as far as it can, and says whether it is through. */
  advance(): boolean {
    const { reached, waits } = this;
    this.cost = 0;
    if (!this.look()) return false;
    if (reached.size === 0) for (const channel of [...this.fed, this.span.last]) this.reach(channel);
    for (let hasMoved = true; hasMoved;) {
      hasMoved = false;
      this.cost += waits.size;
      for (const [channel, wait] of waits) if (wait.next().done === true) hasMoved = waits.delete(channel);
    }
    // A batch that was flushed on the way may have changed the graph.
    return waits.size === 0 && this.look() && reached.size > 0;
  }

  isFed(channel: Channel | undefined): boolean {
    return channel !== undefined && this.fed.has(channel);
  }

  /** Takes in the graph as it is now, and says whether there is any point in going on. */
  private look(): boolean {
    const { reached } = this;
    const { first, last } = this.span;
    const known = [...reached];
    const hasCut = known.some(isCutOff);
    // The way from a channel that has ended is gone, so a tracker can then only go on with what it knows.
    if (first.ended && (hasCut || known.length === 0)) return false;
    // A fresh start passes only if the rest works without the stage that has been released.
    if (hasCut) {
      reached.clear();
      this.waits.clear();
    }
    const fed = [...(this.fed = channelsFrom([first, ...reached], last))];
    this.cost += fed.length;
    // A branch may also lead nowhere because its reader has yet to come.
    const leadsOut = this.fed.has(last) || fed.some(consumerAt);
    if (!leadsOut && fed.some(isCutOff)) this.obstacle ??= { kind: 'stopped' };
    // Where state is saved, so is the end of the branch that dropped the work, and no later run would do it.
    const hasLost = !this.savesState && [...fed, ...known].some((channel) => channel.has(Note.LostWork));
    if (hasLost) this.obstacle ??= { kind: 'lost' };
    this.obstacle ??= this.hiddenAmong(fed);
    return leadsOut && this.obstacle === undefined;
  }

  private hiddenAmong(channels: Channel[]): Obstacle | undefined {
    for (const channel of channels) {
      const name = channel === this.span.last ? undefined : this.hiderAt(channel);
      if (name !== undefined) return { kind: 'hidden', name };
    }
    return undefined;
  }

  /** The name of what may keep the channel's values where they cannot be tracked. */
  private hiderAt(channel: Channel): string | undefined {
    const consumer = consumerAt(channel);
    if (consumer !== undefined)
      return `the consumer of ${streamNameOf(channel)} (${consumer.describe?.().name ?? 'a listener'})`;
    const hides = ({ finished, producer }: Channel): boolean => {
      const holds = finished ? 'nothing' : producer.nature.holds;
      return holds === 'hidden' || (holds === 'state' && !this.savesState);
    };
    // Such as `concat`, which stands aside until its first half has ended.
    const hider = [channel, ...Relay.waitingFor(channel)].find(hides);
    return hider && streamNameOf(hider);
  }

  private reach(channel: Channel): void {
    if (this.reached.has(channel)) return;
    this.reached.add(channel);
    this.waits.set(channel, this.pass(channel));
  }

  private *pass(channel: Channel): Wait {
    // Twice, as what arrives in the first round may be opened as an inner stream.
    for (let round = channel === this.span.first ? 0 : 2; round > 0; round--) {
      const inputs = feedsOf(channel);
      this.cost += inputs.length;
      for (const input of inputs) while (!this.hasArrived(input, channel)) yield;
    }
    const { holds } = channel.producer.nature;
    if (typeof holds === 'function') {
      const wait = holds(this);
      while (!channel.finished && wait.next().done !== true) yield;
    }
    const { heldItems } = channel;
    if (heldItems instanceof Queue) yield* untilShifted(heldItems);
  }

  /** True of the input that supplies a stage's items now, if it is fed. */
  private leads(input: Channel): boolean {
    return this.fed.has(input) && input.sink === (input.onward?.producer as unknown);
  }

  /** An input that is fed must have been passed. Any other that a value has opened must be over. */
  private hasArrived(input: Channel, reader: Channel): boolean {
    const state = stateOf(input);
    const carrier = state === reader ? input : state;
    if (state.leftBy?.early === false || state.destroyed || spentChannels(state) !== undefined) return true;
    // One that stands aside for a stream that is fed would be over but for that.
    if (
      state === reader &&
      reader.inputs().some((other) => this.leads(other)) &&
      spentChannels(input) !== undefined
    )
      return true;
    const { standing } = this.span;
    if (!this.fed.has(carrier))
      return standing.has(input) || standing.has(identityOf(input)) || isNotifier(input);
    this.reach(carrier);
    return !this.waits.has(carrier);
  }
}
