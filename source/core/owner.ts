import { isObject } from '../support/guards';
import { keepFromCrashing } from '../support/protection';
import type { Channel } from './channel';
import { cleanUp } from './closing';
import { Context } from './context';
import { Flag, Note, Trait } from './flag';
import { isConsumer, lastOf } from './graph';
import { nameOf } from './names';
import { GUARDS, type Handed, type Keeper, type Release, type Resource } from './ownership';
import type { Sink } from './protocol';
import { abandon, farthestOf, QUICK_LOOK, release, releaseLater } from './release';

/**
 * The side of a channel that knows what its stage has in hand: the channels that it reads, the streams
 * that it was handed, the resources that it opened and the values that it has queued. All of that is
 * released when the channel closes, so no stage does its own clean-up.
 */
export abstract class Owner {
  /** The channel that owns this one, because it carries the results of this one's reader. */
  onward: Channel | undefined = undefined;
  /** Looks after the values that wait here or in the stage. */
  keeper: Keeper | undefined = undefined;
  /** Why the last reader left, until another comes. */
  leftBy: Release | undefined = undefined;
  /** For a stream that waits to be read, and so has no link to its stage: the last chain with which it was spared. */
  sparedWith: Channel | undefined = undefined;
  /** The channels that the stage reads. Several are a ring, linked through the next two fields. */
  protected firstInput: Channel | undefined = undefined;
  private nextInput: Channel | undefined = undefined;
  private previousInput: Channel | undefined = undefined;
  private register: (Resource | Handed)[] | undefined = undefined;
  /** The keeper that has seen the waiting values, so that paging through an array looks at each once. */
  private guardedBy: Keeper | undefined = undefined;

  /** True if something outside would stay open if the stage were simply dropped. */
  get holdsResource(): boolean {
    return this.register?.some((holding) => !isHanded(holding) && holding.isOpen !== false) === true;
  }

  /** Spares this channel, and each in the plain line behind it, if none has anything to release. Says whether it did. */
  spareIfBare(this: Channel): boolean {
    let looks = 0;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the walk starts here
    for (let owner: Channel | undefined = this; owner !== undefined; owner = owner.firstInput) {
      const hasMore =
        owner.register !== undefined ||
        owner.keeper !== undefined ||
        owner.firstInput?.nextInput !== undefined;
      if (hasMore || ++looks > QUICK_LOOK) return false;
      owner.note(Note.SurvivedEarlyFinish);
    }
    return true;
  }

  /** Has the holding released when this channel closes, or at once if it has closed. */
  own<Holding extends Resource | Handed>(this: Channel, holding: Holding): Holding {
    if (this.register === undefined) this.register = [holding];
    else this.register.push(holding);
    if (this.finished) this.letGo(undefined);
    else if (isHanded(holding) && this.keeper !== undefined) this.spreadKeeper();
    this.opened();
    return holding;
  }

  /** Says that something on the register is open now. If the reader has finished early, it is due for release. */
  opened(this: Channel): void {
    if (!this.has(Note.SurvivedEarlyFinish)) return;
    this.note(Note.HasNoWaitingSources, false);
    const last = farthestOf(this);
    this.note(Note.SurvivedEarlyFinish, last.leftBy?.early === true);
    if (last.leftBy?.early !== true || last.sink !== undefined) return;
    // A chain that has closed no longer leads to the streams that waited for it.
    releaseLater(last.finished ? lastOf(this) : last, last.leftBy);
  }

  /** Takes a holding off the register without closing it. */
  disown(holding: Resource | Handed): void {
    const index = this.register?.indexOf(holding) ?? -1;
    if (index !== -1) this.register?.splice(index, 1);
  }

  /** Registers the values that the stage has queued. They are listed afresh at each look. */
  keep(this: Channel, queuedValues: Iterable<unknown>): void {
    this.producer.queuedValues = queuedValues;
  }

  /** Takes charge of a value that is about to be queued. */
  guard(this: Channel, value: unknown): void {
    if (!isObject(value)) return;
    keepFromCrashing(value);
    if (this.keeper !== undefined) this.entrust(this.keeper, value);
  }

  /** Guards a value that has come too late, and releases it if the next stage would have opened it. */
  discard(this: Channel, value: unknown): void {
    const { keeper } = this;
    if (keeper === undefined || !isObject(value)) return;
    keeper.guard(value);
    const channel = keeper.isDirect ? keeper.adopt(value) : undefined;
    if (channel !== undefined) release(channel, { by: nameOf(this.producer), early: !this.destroyed });
  }

  /** The channels that the stage reads, oldest first, then those that it was handed. Stops at `most` of the first. */
  inputs(this: Channel, most = Infinity): Channel[] {
    this.producer.reveal?.();
    const inputs: Channel[] = [];
    for (let input = this.firstInput; input !== undefined && input !== inputs[0]; input = input.nextInput)
      if (inputs.push(input) === most) break;
    for (const holding of this.register ?? NOTHING) {
      const outlet = isHanded(holding) ? holding._outlet() : undefined;
      if (outlet?.available === true) inputs.push(outlet);
    }
    return inputs;
  }

  resources(): Resource[] {
    return this.register?.filter((holding): holding is Resource => !isHanded(holding)) ?? [];
  }

  /** The items that wait in the channel, then those that wait in the stage. */
  *waiting(this: Channel): Generator {
    yield* this.heldItems;
    yield* this.producer.queuedValues ?? NOTHING;
  }

  /** Closes the resources and empties the register. The caller sees to the inputs. */
  closeResources(this: Channel, cause: Release | undefined): void {
    const { register } = this;
    this.register = undefined;
    this.takeQueuedValues();
    if (register === undefined) return;
    for (const holding of register)
      if (!isHanded(holding))
        cleanUp(() => holding.close(cause), cause === undefined ? this.sink : cause.reader);
  }

  /** Hands `Note.AwaitsConsumer` down the chain. Once that has a consumer, tells the stages that asked. */
  protected seekConsumer(this: Channel): void {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the walk starts here
    let last: Channel = this;
    while (
      last.onward !== undefined &&
      !isConsumer(last.sink as Sink<never>) &&
      !last.onward.has(Trait.Written)
    )
      (last = last.onward).note(Note.AwaitsConsumer);
    if (last.sink === undefined || !last.taken || !isConsumer(last.sink)) return;
    if (last.onward === undefined) last.sink.context ??= new Context(last.sink);
    const told = [last];
    for (const channel of told) {
      channel.note(Note.AwaitsConsumer, false);
      channel.producer.consumerCame?.();
      for (const input of channel.inputs())
        if (input.sink !== undefined && input.has(Note.AwaitsConsumer)) told.push(input);
    }
  }

  /** Repeats the requests that were open when an early finish suspended the sources behind this channel. */
  protected wake(this: Channel): void {
    this.note(Note.Suspended, false);
    for (const input of this.inputs()) if (input.has(Note.Suspended) && !input.paused) input.resume();
  }

  /** What the stage's own end does. `error` is what made it end, if anything did. */
  protected letGo(this: Channel, error: unknown): void {
    const queuedValues = this.takeQueuedValues();
    if (this.keeper !== undefined) for (const value of queuedValues ?? NOTHING) this.discard(value);
    // A join's only inputs may be calls that it is making in place.
    this.producer.reveal?.();
    if (this.firstInput === undefined && this.register === undefined) return;
    const by = nameOf(this.producer);
    for (const input of this.inputs()) {
      if (this.destroyed) release(input, { by, early: false });
      else abandon(input, by, error);
    }
    this.closeResources(undefined);
  }

  /** Makes this channel an input of the one to which `sink` sends. */
  protected link(this: Channel, sink: Sink<never>): void {
    const onward = (this.onward = sink.output);
    if (onward !== undefined) {
      const first = onward.firstInput;
      if (first === undefined) {
        onward.firstInput = this;
      } else {
        const last = first.previousInput ?? first;
        last.nextInput = first.previousInput = this;
        this.previousInput = last;
        this.nextInput = first;
      }
      onward.opened();
    }
    this.leftBy = this.sparedWith = undefined;
    const keeper = sink.keeper ?? (onward?.keeper === undefined ? undefined : onward.keeperOfInputs());
    if (keeper === this.keeper || sink.isPlaceholder === true) return;
    this.setKeeper(keeper);
    this.spreadKeeper();
  }

  protected unlink(this: Channel): void {
    const { nextInput, onward, previousInput } = this;
    if (onward === undefined) return;
    this.onward = undefined;
    if (onward.firstInput === this) onward.firstInput = nextInput === this ? undefined : nextInput;
    if (nextInput === undefined || previousInput === undefined) return;
    previousInput.nextInput = nextInput;
    nextInput.previousInput = previousInput;
    this.nextInput = this.previousInput = undefined;
  }

  /** Shows the keeper a value that has to wait. If the reader has left for good, the value is released. */
  protected entrust(this: Channel, keeper: Keeper, value: object): void {
    keeper.guard(value);
    this.note(Note.HasNoWaitingSources, false);
    const last = lastOf(this);
    if (last.leftBy?.early === true && last.sink === undefined && keeper.adopt(value) !== undefined)
      releaseLater(last, last.leftBy);
  }

  /** The keeper that this channel's inputs get, unless their reader names its own. */
  keeperOfInputs(this: Channel): Keeper | undefined {
    return this.has(Trait.Verbatim) ? this.keeper : this.keeper?.indirect;
  }

  /** Hands the keeper upstream, as far as it changes anything, without recursion. */
  private spreadKeeper(this: Channel): void {
    const changed: Channel[] = [this];
    for (const channel of changed) {
      for (const input of channel.inputs()) {
        const keeper = input.sink?.keeper ?? channel.keeperOfInputs();
        if (keeper === input.keeper) continue;
        input.setKeeper(keeper);
        changed.push(input);
      }
      // What waits before a fork is not one branch's to close.
      const shared = channel.producer.trunk?.input;
      if (shared === undefined || shared.keeper !== undefined || channel.keeper === undefined) continue;
      shared.setKeeper(GUARDS);
      changed.push(shared);
    }
  }

  private setKeeper(this: Channel, keeper: Keeper | undefined): void {
    this.keeper = keeper;
    if (keeper === undefined || this.guardedBy === keeper) return;
    this.guardedBy = keeper;
    this.note(Note.HasNoWaitingSources, false);
    if (this.has(Flag.Backlog)) guardEach(keeper, this.heldItems);
    const { queuedValues } = this.producer;
    if (queuedValues !== undefined) guardEach(keeper, queuedValues);
  }

  private takeQueuedValues(this: Channel): Iterable<unknown> | undefined {
    const { queuedValues } = this.producer;
    if (queuedValues !== undefined) this.producer.queuedValues = undefined;
    return queuedValues;
  }
}

const NOTHING: readonly never[] = [];

/** Values that go through a callback first are mostly data. So many plain ones in a row show that the rest are. */
const ENOUGH_DATA = 64;

function guardEach(keeper: Keeper, values: Iterable<unknown>): void {
  const most = keeper.indirect === keeper ? ENOUGH_DATA : Infinity;
  let plain = 0;
  for (const value of values) {
    plain = isObject(value) && keeper.guard(value) ? 0 : plain + 1;
    if (plain === most) return;
  }
}

function isHanded(holding: Resource | Handed): holding is Handed {
  return '_outlet' in holding;
}
