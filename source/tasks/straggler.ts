import { nameOf } from '../core/names';
import type { Producer } from '../core/protocol';
import { ignore } from '../support/guards';
import { startTimer } from '../support/schedule';
import { warnOnce } from '../support/warnings';
import type { Attempt } from './attempt';

/** The wait of a key for a call that has timed out, whose effect must not land after that of the next. */
export class Straggler {
  /** What waits: the task's next attempt, or the key's next task. */
  onOver = ignore;
  readonly cancel: () => void;

  constructor(
    readonly attempt: Attempt,
    stage: Producer,
    grace: number,
    private readonly forget: () => void,
  ) {
    const giveUp = (): void => {
      warnOnce(
        `${nameOf(stage)}: a call that timed out had not settled ${grace} ms later, so its key goes on without it, and its effect may land after a later one. Pass the call its signal, or raise grace.`,
      );
      this.end();
    };
    this.cancel = grace === Infinity ? ignore : startTimer(grace, giveUp);
  }

  end(): void {
    this.cancel();
    this.forget();
    this.onOver();
  }
}
