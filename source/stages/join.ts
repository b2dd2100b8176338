import type { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import type { Keeper } from '../core/ownership';
import { type Origin, Transform } from '../core/stage';
import type { Lane, LaneOwner } from './lane';

/** Knows how to open a value as a stream, and how to look after one that waits to be opened. */
export interface Opener extends Keeper {
  /** Throws if the value is no source. */
  open<T>(value: unknown): Origin<T>;
}

/** A stage that reads several of its values at once as streams, each through a lane of its own. */
export abstract class Join<T, Out> extends Transform<unknown, Out> implements LaneOwner<T> {
  /** With `Trait.Verbatim`, the lanes' values go out as they are, rather than side by side. */
  constructor(
    name: string,
    source: Origin<unknown>,
    readonly keeper: Opener,
    traits: number = Trait.None,
  ) {
    super(name, undefined, traits);
    source._outlet().attach(this);
  }

  abstract closed(lane: Lane<T>): void;

  /** A lane that is cut short does not end the join. */
  failed(fault: Fault, _lane: Lane<T>): void {
    this.output.fail(fault.survived());
  }

  override end(): void {
    this.output.run();
  }

  override inlet(): undefined {
    return undefined;
  }

  /** Has a lane read `source`, and says whether that worked. If not, any error has been sent, as caused by `value`. */
  protected open(lane: Lane<T>, source: unknown, value = source): boolean {
    const { output } = this;
    try {
      const outlet = this.keeper.open<T>(source)._outlet();
      // A stream that comes again, such as a shared empty one, has nothing to add to what it is giving.
      if (outlet.onward === output && output.has(Trait.Verbatim)) return false;
      lane.read(outlet);
      return true;
    } catch (error) {
      output.fail(error, { value });
      return false;
    }
  }
}
