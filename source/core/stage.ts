import { Channel } from './channel';
import { Flag } from './flag';
import type { Producer, Release, Sink } from './protocol';
import { NO_INPUTS } from './release';

/** What a stage reads from: a stream. */
export interface Origin<T> {
  /** @internal */
  _outlet(): Channel<T>;
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- the merged members are all optional */
// So that no stage takes one of the protocol's optional names for a member of its own by accident.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- merged
export interface Stage<Out> extends Producer {}

/** The base of everything that produces a stream. As it stands, it does nothing by itself. */
export class Stage<Out> implements Producer {
  readonly output: Channel<Out>;

  constructor(readonly name: string) {
    this.output = new Channel(this);
  }

  get holdsResource(): boolean {
    return false;
  }

  produce(): void {
    // A source that is fed from outside has nothing to start.
  }

  stall(): void {
    // A source that checks `output.ready` has nothing to stop.
  }

  dispose(_release?: Release): void {
    // Only a stage that opens something has anything to free.
  }

  inputs(): Iterable<Channel> {
    return NO_INPUTS;
  }
}

/** A stage with one input. It passes everything through; an operator overrides what differs. */
export class Transform<In, Out = In> extends Stage<Out> implements Sink<In> {
  input: Channel<In> | undefined = undefined;

  /** A passive stage is one that overrides none of `produce`, `stall`, `inputs` and `dispose`. */
  constructor(name: string, source: Origin<In> | undefined, kind?: 'passive') {
    super(name);
    if (kind === 'passive') this.output.flags |= Flag.Passive;
    source?._outlet().attach(this);
  }

  value(value: In): void {
    this.output.send(value as unknown as Out);
  }

  error(error: unknown): void {
    this.output.fail(error);
  }

  end(): void {
    this.flush();
    this.output.finish();
  }

  override flush(): void {
    // Only a stage that holds items back has any to send.
  }

  override produce(): void {
    this.input?.resume();
  }

  override stall(): void {
    this.input?.pause();
  }

  override inputs(): Iterable<Channel> {
    return this.input === undefined ? NO_INPUTS : [this.input];
  }

  /** A write to a transformed stream goes in ahead of the transform, as in Highland. */
  override inlet(): Channel | undefined {
    const { input } = this;
    if (input === undefined) return undefined;
    const inlet = new Inlet<In>('');
    input.interpose(inlet, inlet.output);
    return inlet.output;
  }
}

/** Takes writes: the whole of `_()`, or the way in to a transform. */
export class Inlet<T> extends Transform<T> {
  /** The pipes that write here from other streams, whose sources are released with this one. */
  feeders: Set<Sink<T>> | undefined = undefined;

  constructor(name: string) {
    super(name, undefined);
  }

  override get holdsResource(): boolean {
    return [...(this.feeders ?? [])].some(({ hasPromise }) => hasPromise);
  }

  override get isWrittenByHand(): boolean {
    return true;
  }

  override inputs(): Iterable<Channel> {
    return this.feeders === undefined ? super.inputs() : inputsOf([this, ...this.feeders]);
  }

  override inlet(): undefined {
    return undefined;
  }
}

/** The channels that some sinks are still reading. */
export function* inputsOf(sinks: Iterable<{ input: Channel | undefined }>): Generator<Channel> {
  for (const { input } of sinks) if (input !== undefined) yield input;
}
