import { isObject } from '../support/guards';
import { keepFromCrashing } from '../support/protection';
import type { Channel } from './channel';
import { cleanUp } from './closing';
import { Flag, Trait } from './flag';
import { lastOf } from './graph';
import { nameOf } from './names';
import { GUARDS, type Handed, type Keeper, type Release, type Resource } from './ownership';
import type { Sink } from './protocol';
import { abandon, barren, farthestOf, QUICK_LOOK, release, releaseLater } from './release';
import { State } from './state';

/**
 * The side of a channel that knows what its stage has in hand: the channels that it reads, the streams
 * that it was handed, the resources that it opened and the values that it has queued. All of that is
 * released when the channel closes, so no stage does its own clean-up.
 */
export abstract class Owner extends State {
  /** The channel that owns this one, because it carries the results of this one's reader. */
  onward: Channel | undefined = undefined;
  /** Looks after the values that wait here or in the stage. */
  keeper: Keeper | undefined = undefined;
  /** Why the last reader left, until another comes. */
  leftBy: Release | undefined = undefined;
  /** True if an early finish has left the stage as it was, with work that may still open something. */
  wasSpared = false;
  /** The channels that the stage reads. Several are a ring, linked through the next two fields. */
  protected firstInput: Channel | undefined = undefined;
  private nextInput: Channel | undefined = undefined;
  private previousInput: Channel | undefined = undefined;
  private register: (Resource | Handed)[] | undefined = undefined;
  private stock: Iterable<unknown> | undefined = undefined;
  /** The keeper that has seen the waiting values, so that paging through an array looks at each once. */
  private guardedBy: Keeper | undefined = undefined;

  /** True if something outside would stay open if the stage were simply dropped. */
  get holdsResource(): boolean {
    return this.register?.some((holding) => !isHanded(holding) && holding.isOpen !== false) === true;
  }

  /** Spares this channel, and each in the plain line behind it, if none has anything to release. Says whether it did. */
  spareIfBare(): boolean {
    let looks = 0;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the walk starts here
    for (let owner: Owner | undefined = this; owner !== undefined; owner = owner.firstInput) {
      const hasMore =
        owner.register !== undefined ||
        owner.keeper !== undefined ||
        owner.firstInput?.nextInput !== undefined;
      if (hasMore || ++looks > QUICK_LOOK) return false;
      owner.wasSpared = true;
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
    if (!this.wasSpared) return;
    barren.delete(this);
    const last = farthestOf(this);
    this.wasSpared = last.leftBy?.early === true;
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
  keep(stock: Iterable<unknown>): void {
    this.stock = stock;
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

  /** The channels that the stage reads, oldest first, then those that it was handed. */
  inputs(): Channel[] {
    const inputs: Channel[] = [];
    for (let input = this.firstInput; input !== undefined && input !== inputs[0]; input = input.nextInput)
      inputs.push(input);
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
    yield* this.stock ?? NOTHING;
  }

  /** Closes the resources and empties the register. The caller sees to the inputs. */
  closeResources(this: Channel, cause: Release | undefined): void {
    const { register } = this;
    this.register = this.stock = undefined;
    if (register === undefined) return;
    for (const holding of register)
      if (!isHanded(holding))
        cleanUp(() => holding.close(cause), cause === undefined ? this.sink : cause.reader);
  }

  /** What the stage's own end does. `error` is what made it end, if anything did. */
  protected letGo(this: Channel, error: unknown): void {
    if (this.keeper !== undefined) for (const value of this.stock ?? NOTHING) this.discard(value);
    this.stock = undefined;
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
    this.leftBy = undefined;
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
    barren.delete(this);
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
    barren.delete(this);
    if (this.has(Flag.Backlog)) guardEach(keeper, this.heldItems);
    if (this.stock !== undefined) guardEach(keeper, this.stock);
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
