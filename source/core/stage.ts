import { strathError } from '../support/errors';
import { Channel } from './channel';
import type { Fault } from './fault';
import { Trait } from './flag';
import { type Nature, STATELESS } from './nature';
import { isNil, type Nil } from './nil';
import type { Producer, Sink } from './protocol';

/** What a stage reads from: a stream. */
export interface Origin<T> {
  /** @internal */
  _outlet(): Channel<T>;
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging -- the merged members are all optional */
// So that no stage takes one of the protocol's optional names for a member of its own by accident.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- merged
export interface Stage<Out> extends Producer {}

/** The base of everything that produces a stream. */
export abstract class Stage<Out> implements Producer {
  readonly output: Channel<Out>;

  constructor(
    readonly name: string,
    traits: number = Trait.None,
  ) {
    this.output = new Channel(this, traits);
  }

  abstract get nature(): Nature;

  produce(): void {
    // A source that is fed from outside has nothing to start.
  }

  stall(): void {
    // A source that checks `output.ready` has nothing to stop.
  }
}

/** A stage that does nothing by itself. Its maker sends on its output, or has that own something. */
export class Blank<T> extends Stage<T> {
  get nature(): Nature {
    return STATELESS;
  }
}

/** A stage with one input. It passes everything through; an operator overrides what differs. */
export abstract class Transform<In, Out = In> extends Stage<Out> implements Sink<In> {
  input: Channel<In> | undefined = undefined;

  constructor(name: string, source: Origin<In> | undefined, traits: number = Trait.None) {
    super(name, traits);
    source?._outlet().attach(this);
  }

  /** @compiled */
  value(value: In): void {
    this.output.send(value as unknown as Out);
  }

  error(fault: Fault): void {
    if (fault.isFatal && !fault.isAbort && this.output.has(Trait.Salvages)) this.flush?.();
    this.output.fail(fault);
  }

  end(): void {
    this.flush?.();
    this.output.finish();
  }

  override produce(): void {
    this.input?.resume();
  }

  override stall(): void {
    this.input?.pause();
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

/** Passes everything through as it is. */
export class PassThrough<T> extends Transform<T> {
  get nature(): Nature {
    return STATELESS;
  }
}

/** Takes writes: the whole of `_()`, or the way in to a transform. */
export class Inlet<T> extends Transform<T> {
  /** True once another stream has been piped here. */
  isPiped = false;

  constructor(name: string) {
    super(name, undefined, Trait.Verbatim | Trait.Written);
  }

  get nature(): Nature {
    return { ...STATELESS, fedBy: 'program' };
  }

  override inlet(): undefined {
    return undefined;
  }
}

/** Sends a value that came from the program, where `nil` means the end. */
export function sendOrFinish<T>(channel: Channel<T>, value: T | Nil): void {
  if (isNil(value)) channel.finish();
  else channel.send(value);
}

export function afterNil(action: string): Error {
  return strathError('AFTER_NIL', `Cannot ${action} after nil`);
}
