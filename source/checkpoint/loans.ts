import type { Channel } from '../core/channel';
import type { Release, Resource } from '../core/ownership';
import { closedEarly } from '../interop/destination';
import { listen } from '../interop/node-stream';
import { SideWriter } from '../interop/side-writer';
import { pipeTo, type Writable } from '../sinks/pipe';
import { empty, fromError } from '../sources/simple';
import type { Stream } from '../stream/stream';
import { hasMethod, ignore, isObject } from '../support/guards';
import type { SourceSegment } from './source-segment';
import { identityOf } from './survey';

/** The writables of `tee` and `deadLetter`, which a checkpoint keeps open from one run of its steps to the next. */
export class Loans implements Resource {
  readonly isOpen = false;
  private readonly loans = new Map<
    unknown,
    { readonly isStanding: boolean; readonly stopListening: () => void }
  >();

  constructor(private readonly output: Channel) {
    output.own(this);
  }

  /** Takes over the writables that the steps would end. */
  takeFrom(segment: SourceSegment<unknown>): void {
    for (const writer of writersOf(segment)) {
      const { target } = writer;
      if (!writer.keepTargetOpen() || this.loans.has(target)) continue;
      const fail = this.output.finishWith.bind(this.output);
      const stopListening = hasMethod(target, 'on') ? listen(target, { error: fail }) : ignore;
      this.loans.set(target, {
        isStanding: segment.streams.has(identityOf(writer.output)),
        stopListening,
      });
    }
  }

  handTo(segment: SourceSegment<unknown>): void {
    if (this.loans.size > 0) for (const { target } of writersOf(segment)) this.settle(target);
  }

  /**
   * One that the old steps had from their start, and the new ones lack, was made for that run alone. Any other
   * may be wanted by a stream that a later value opens.
   */
  endUnwanted(): unknown {
    const unwanted = [...this.loans].filter(([, { isStanding }]) => isStanding);
    return this.end(
      unwanted.map(([target]) => target),
      empty,
    );
  }

  /** The copy of a job that was cancelled must not look complete. */
  close(cause?: Release): unknown {
    const targets = [...this.loans.keys()];
    if (cause?.early !== false) return this.end(targets, empty);
    return this.end(targets, () => fromError(cause.error ?? closedEarly()))?.catch(ignore);
  }

  private end(targets: unknown[], ending: () => Stream<never>): Promise<unknown> | undefined {
    for (const target of targets) this.settle(target);
    const open = targets.filter(
      (target) => isObject(target) && !target.errored && target.writableEnded !== true,
    );
    return open.length === 0
      ? undefined
      : Promise.all(open.map((target) => pipeTo.call(ending(), target as Writable)));
  }

  private settle(target: unknown): void {
    this.loans.get(target)?.stopListening();
    this.loans.delete(target);
  }
}

function writersOf(segment: SourceSegment<unknown>): SideWriter<unknown>[] {
  const made = segment.made.map((stream) => stream._channel.producer);
  return [...new Set([...made, ...segment.stages()])].filter((stage) => stage instanceof SideWriter);
}
