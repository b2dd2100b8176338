import type { Part } from './part';

/** In milliseconds. */
const CLEAN_UP_TIME = 4;

/** Something that a part has opened. The library must have it closed exactly once. */
export class Resource {
  closings = 0;
  /** When its clean-up finishes, once that has started. */
  busyUntil = -1;
  isClosing = false;
  /** False if its clean-up started before there was a consumer to wait for it. */
  hadConsumer = true;
  hasFailed = false;
  /** Whether it failed when no reader was left, so that only a warning can tell of it. */
  hasFailedLate = false;

  constructor(
    private readonly part: Part,
    /** Whether a promise consumer has to wait for its clean-up, and to tell of a failure. */
    public isAwaited: boolean,
  ) {
    part.world.resources.push(this);
  }

  get name(): string {
    return this.part.step.name;
  }

  /** Closes at once. */
  readonly close = (): void => {
    this.closings++;
    this.part.note('closes');
  };

  /** Closes as the step says: at once or slowly, and well or with an error. */
  closeThen(done: (error?: Error) => void): void {
    const { step, world } = this.part;
    const finish = () => {
      this.isClosing = false;
      this.hasFailed = step.cleanUp.endsWith('failing');
      this.hasFailedLate = this.hasFailed && world.readers.every(({ stoppedAt }) => stoppedAt < Infinity);
      done(this.hasFailed ? this.part.fault() : undefined);
    };
    this.hadConsumer = world.building === 0;
    this.isClosing = true;
    this.close();
    if (!step.cleanUp.startsWith('slow')) return finish();
    this.busyUntil = world.clock.schedule(finish, CLEAN_UP_TIME).time;
  }

  /** As `closeThen`, in the form that `onDestroy` and `finally` take: it throws, or gives a promise. */
  readonly cleanUp = (): Promise<void> | undefined => {
    if (this.part.step.cleanUp.startsWith('slow'))
      return new Promise((resolve, reject) => this.closeThen((error) => (error ? reject(error) : resolve())));
    this.closeThen((error) => {
      if (error) throw error;
    });
    return undefined;
  };
}
