import type { Fault } from '../core/fault';
import { Trait } from '../core/flag';
import { type Nature, STATELESS } from '../core/nature';
import { type Origin, Transform } from '../core/stage';
import { Timer } from './timer';

/** Passes everything on, and calls back when its reader has waited so long for an item. */
export class IdleWatch<T> extends Transform<T> {
  private readonly timer = new Timer(this.output);

  constructor(
    name: string,
    source: Origin<T>,
    private readonly milliseconds: number,
    private readonly onIdle: (stage: Transform<T>) => void,
  ) {
    super(name, source, Trait.Verbatim);
  }

  get nature(): Nature {
    return STATELESS;
  }

  override value(value: T): void {
    this.timer.close();
    super.value(value);
    this.output.run();
  }

  override error(fault: Fault): void {
    this.timer.close();
    super.error(fault);
    this.output.run();
  }

  /** The timer starts only once the source has had its chance, so a synchronous one never needs it. */
  override produce(): void {
    super.produce();
    if (this.output.ready && !this.timer.isOpen)
      this.timer.start(this.milliseconds, this.onIdle.bind(undefined, this));
  }

  override isSpent(): boolean {
    return true;
  }

  override stall(): void {
    this.timer.close();
    super.stall();
  }
}
