import type { Channel } from '../core/channel';

/** A wait that is polled: it yields for as long as it has to go on. Each poll comes on an empty stack. */
export type Wait = Generator<undefined, void, undefined>;

/** What a stage may know of the checkpoint that waits for it. */
export interface Inquiry {
  /** True once the checkpoint has waited long enough, so that a part-filled batch should go as it is. */
  readonly isOverdue: boolean;
  /** True if the channel carries what comes of the checkpoint's source, and so ends only with that. */
  isFed(channel: Channel | undefined): boolean;
  /** Says that what the stage holds may never go unless the steps are ended. */
  giveUp(): void;
}

/**
 * A stage that can tell when the values that it holds have gone, so that `checkpoint` need not end it to
 * find out. Its output's backlog and its inner streams are not its concern: the core lists those.
 */
export interface Holder {
  /** Waits until all that the stage holds now has been sent or dropped. What comes later does not count. */
  untilClear(inquiry: Inquiry): Wait;
}

export function isHolder(stage: object): stage is Holder {
  return 'untilClear' in stage;
}

/** For a stage that collects `values`, and puts a new array in their place when it sends them. */
export function* untilBatchIsSent(stage: { values: unknown[]; flush(): void }, inquiry: Inquiry): Wait {
  const { values } = stage;
  while (values.length > 0 && stage.values === values) {
    if (inquiry.isOverdue) stage.flush();
    else yield;
  }
}
