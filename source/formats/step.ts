import { nameOf } from '../core/names';
import { type Memory, type Nature, STATELESS } from '../core/nature';
import { type Stage, Transform } from '../core/stage';
import type { BoundedCutter } from '../operators/text/line-cutter';
import { toStream } from '../sources/to-stream';
import { Stream } from '../stream/stream';
import { show, strathError } from '../support/errors';

/** A step for `through` that parses text or bytes. It can be used any number of times. */
export type Parser<Out> = (source: Stream<string | Uint8Array>) => Stream<Out>;

/** A step for `through` that writes values as text. It can be used any number of times. */
export type Formatter<In> = (source: Stream<In>) => Stream<string>;

/** Makes the errors of a reader: `reject` for one that a record caused, and `faultAt` for any other. */
export type Reporter = Pick<BoundedCutter<unknown>, 'faultAt' | 'reject'>;

export function step<In, Out>(
  stageOf: (source: Stream<In>) => Stage<Out>,
): (source: Stream<In>) => Stream<Out> {
  // The source may be a stream of Highland, or of another copy of this library.
  return (source) => new Stream(stageOf(toStream(source)));
}

/** What was thrown, on one line. */
export function reasonOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message.replace(/\s+/g, ' ') : show(thrown);
}

/** Writes each value whole or not at all, so that the output stays valid. */
export abstract class FormatStage extends Transform<unknown, string> {
  private count = 0;

  get nature(): Nature {
    const { memory } = this;
    const restore = ([count, saved]: [number, never]): void => {
      this.count = count;
      memory?.restore(saved);
    };
    return { ...STATELESS, remembers: { save: () => [this.count, memory?.save()], restore } };
  }

  override value(value: unknown): void {
    let text;
    this.count++;
    try {
      text = this.format(value);
    } catch (cause) {
      const message = `${nameOf(this)}: item ${this.count} cannot be written: ${reasonOf(cause)}`;
      this.output.fail(strathError('UNWRITABLE', message, { value, cause }), { value });
      return;
    }
    this.output.send(text);
  }

  /** Not `flush`: output that is destroyed part of the way must not look complete. */
  override end(): void {
    const text = this.lastText();
    if (text !== '') this.output.send(text);
    super.end();
  }

  /** What the writer must know to go on in the middle of its output, if anything. */
  protected abstract get memory(): Memory | undefined;

  /** Throws the reason why a value cannot be written. */
  protected abstract format(value: unknown): string;

  /** What ends the output, such as a closing bracket. */
  protected lastText(): string {
    return '';
  }
}
