import { type Expected, mayBeginWith, mayEndAfter } from './model';
import type { Part } from './part';

/** `isCutShort` says that an observer may have ended early, unknown to the consumer after it. */
export type Expectation = (isCutShort?: boolean) => Expected;

/** What one consumer has been given. A consumer reports to its reader, which judges that at the end. */
export class Reader {
  stoppedAt = Infinity;
  /** The values up to the first error that may have cost some. */
  private readonly values: number[] = [];
  private isToldOfLoss = false;
  private hasEnded = false;
  private hasLeft = false;
  private hasFailed = false;
  private hasPromise = false;

  constructor(
    private readonly part: Part,
    private readonly expected: Expectation,
    /** An observer or a copy gets only what the stream's own consumer reads. */
    readonly isOnlooker = false,
  ) {
    part.world.readers.push(this);
  }

  readonly value = (value: number): void => {
    if (!this.isToldOfLoss) this.values.push(value);
    this.part.note(`gets ${value}`);
  };

  /** An error after which the consumer reads on. */
  readonly error = (error: unknown): void => {
    this.isToldOfLoss ||= this.part.isTold(error);
  };

  /** The consumer wants no more, so that an end says nothing of the rest. */
  leave(): void {
    this.hasLeft = true;
  }

  readonly stop = (): void => {
    this.stoppedAt = Math.min(this.stoppedAt, this.part.world.clock.now);
    this.part.note('stops');
  };

  readonly fail = (error: unknown): void => {
    this.error(error);
    this.isToldOfLoss = this.hasFailed = true;
    this.stop();
  };

  readonly end = (): void => {
    this.hasEnded ||= this.stoppedAt === Infinity && !this.hasLeft;
    this.stop();
  };

  readonly endWith = (values: number[]): void => {
    values.forEach(this.value);
    this.end();
  };

  /** For a consumer whose promise says that it is over, and that the clean-up is too. */
  await(promise: Promise<unknown>): void {
    this.hasPromise = true;
    promise.then(
      () => {
        this.checkCleanUp(true);
        this.end();
      },
      (error: unknown) => {
        this.checkCleanUp(false);
        this.fail(error);
      },
    );
  }

  checkStopped(): void {
    this.part.world.expect(this.stoppedAt < Infinity, 'a consumer never finished', this.part.step.name);
  }

  checkValues(): void {
    const { step, world } = this.part;
    // Only through a promise is an onlooker told that the stream's own consumer has failed.
    const isUntold = this.isOnlooker && !this.hasPromise && world.readers.some(({ hasFailed }) => hasFailed);
    const isCutShort = isUntold && world.has('splits');
    const expected = this.expected(isCutShort);
    const mayBeShort = !this.hasEnded || this.isToldOfLoss || isCutShort;
    const isRight = mayBeginWith(expected, this.values);
    const isWhole = mayBeShort || mayEndAfter(expected, this.values.length);
    if (isRight && isWhole) return;
    const detail = `${step.name} got [${this.values.join()}], not ${expected.certainty} [${expected.values.join()}]`;
    world.expect(isRight, 'a consumer got wrong values', detail);
    world.expect(isWhole, 'a result came up short without an error', detail);
  }

  /** Only a program's sole consumer is sure to be the one that every clean-up is waited for by. */
  private checkCleanUp(hasResolved: boolean): void {
    const { world } = this.part;
    if (
      world.isImpatient ||
      world.has('splits', 'finishes early', 'leaves the library', 'opens late', 'keeps open')
    )
      return;
    for (const { name, isAwaited, hadConsumer, isClosing, hasFailed } of world.resources) {
      if (!isAwaited || !hadConsumer) continue;
      world.expect(!isClosing, 'a promise settled before a clean-up had finished', name);
      world.expect(
        !(hasFailed && hasResolved && world.errorsTold === 0),
        'a promise resolved though a clean-up had failed',
        name,
      );
    }
  }
}
