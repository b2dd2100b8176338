import type { Channel } from './channel';

/**
 * What a stage is like. Every stage declares one, and whatever needs to know about another stage reads it
 * and guesses nothing. The law kit checks each declaration against what the stage does.
 */
export interface Nature {
  /**
   * What becomes of an error from upstream that no value caused, such as an abort. It `passes` at once,
   * the stage `holds` it behind earlier values, or the stage `handles` it, so that it may never come out.
   */
  readonly errors: 'passes' | 'holds' | 'handles';
  /**
   * The values that have come in and whose results have yet to go out. With a function, they can be tracked.
   * With `state`, they are part of what the stage remembers, and may stay there until the end. With `hidden`,
   * they are out of sight. The output's backlog and the inner streams do not count: the core lists those.
   */
  readonly holds: 'nothing' | Tracking | 'state' | 'hidden';
  /** What makes the stage's later results depend on its earlier values. */
  readonly remembers: 'nothing' | Memory | 'hidden';
  /**
   * Where its items come from: its one `input` (a source is its own), other `streams` too, or the `program`,
   * which writes or emits them when it likes.
   */
  readonly fedBy: 'input' | 'streams' | 'program';
  /** True if one result may be made of several chunks, so that to end the stage between two would cut it. */
  readonly spansChunks: boolean;
}

/** Waits until all that the stage holds now has been sent or dropped. What comes later does not count. */
export type Tracking = (inquiry: Inquiry) => Wait;

/** A wait that is polled: it yields for as long as it has to go on. Each poll comes on an empty stack. */
export type Wait = Generator<undefined, void, undefined>;

/** What a stage may know of the save that waits for it. */
export interface Inquiry {
  /** True once the save has waited long enough, so that a part-filled batch should go as it is. */
  readonly isOverdue: boolean;
  /** True if the stage's memory is saved too, so that values which are part of that need not go. */
  readonly savesState: boolean;
  /** True if the channel carries what comes of the job's source, and so ends only with that. */
  isFed(channel: Channel | undefined): boolean;
}

/** The way to a stage's state. */
export interface Memory {
  /**
   * Gives the state as plain data, which is not a copy. What the stage compares by identity must be a key of a `Set`
   * or a `Map`, so that an object there is refused. Users store the result: its shape is part of state format 1.
   */
  save(): unknown;
  /** Makes a stage that has had no value yet go on from what `save` gave. */
  restore(saved: never): void;
  /** True if the stage has been set up so that its state has no bearing on what it does. */
  readonly isMoot?: boolean;
}

/** A stage that sends, drops or changes each item as it comes, and is the same afterwards. */
export const STATELESS: Nature = {
  errors: 'passes',
  holds: 'nothing',
  remembers: 'nothing',
  fedBy: 'input',
  spansChunks: false,
};

/** A stage that opens its values as streams, and passes on their items. */
export const OPENS_STREAMS: Nature = { ...STATELESS, fedBy: 'streams' };

/** A source that makes an item when it is asked for one. */
export const PULLED: Nature = { ...STATELESS, remembers: 'hidden' };

/** A source whose items come whether or not they are asked for. */
export const PUSHED: Nature = { ...PULLED, fedBy: 'program' };

/** A stage whose values go to code that the library cannot see into. */
export const OUT_OF_SIGHT: Nature = { ...STATELESS, holds: 'hidden', remembers: 'hidden' };

/** A stage that cuts chunks of text or bytes anew. */
export const CUTS_CHUNKS: Nature = { ...OUT_OF_SIGHT, spansChunks: true };

/** The memory of a stage whose state is these fields of one object. */
export function fieldsAsMemory<State extends object>(state: State, ...names: (keyof State)[]): Memory {
  return {
    save: () => names.map((name) => state[name]),
    restore(saved: State[keyof State][]) {
      names.forEach((name, index) => (state[name] = saved[index] as State[keyof State]));
    },
  };
}

/** The memory of a stage that has two. */
export function jointMemory(first: Memory, second: Memory): Memory {
  return {
    save: () => [first.save(), second.save()],
    restore(saved: [never, never]) {
      first.restore(saved[0]);
      second.restore(saved[1]);
    },
  };
}

const GLANCE: Inquiry = { isOverdue: false, savesState: false, isFed: () => false };

/** True if closing the channel now would cancel or drop work that its stage has begun, or might. */
export function holdsWork({ finished, producer }: Channel): boolean {
  if (finished) return false;
  const { holds } = producer.nature;
  return typeof holds === 'function' ? holds(GLANCE).next().done !== true : holds !== 'nothing';
}
