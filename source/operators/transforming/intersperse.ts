import { Trait } from '../../core/flag';
import { type Nature, STATELESS } from '../../core/nature';
import { sendOrFinish, Transform } from '../../core/stage';
import { Stream } from '../../stream/stream';

/**
 * Emits `separator` between each value and the next.
 *
 * @example
 * _(['a', 'b', 'c']).intersperse('-').toArray(console.log);
 * // => [ 'a', '-', 'b', '-', 'c' ]
 */
export function intersperse<T, Separator>(this: Stream<T>, separator: Separator): Stream<T | Separator> {
  return new Stream(new IntersperseStage<T | Separator>(this, separator));
}

export class IntersperseStage<T> extends Transform<T> {
  private hasStarted = false;

  constructor(
    source: Stream<T>,
    private readonly separator: T,
  ) {
    super('intersperse', source, Trait.Passive);
  }

  get nature(): Nature {
    const restore = (hasStarted: boolean): void => void (this.hasStarted = hasStarted);
    return { ...STATELESS, remembers: { save: () => this.hasStarted, restore } };
  }

  /** @compiled */
  override value(value: T): void {
    if (this.hasStarted) sendOrFinish(this.output, this.separator);
    this.hasStarted = true;
    this.output.send(value);
  }
}
