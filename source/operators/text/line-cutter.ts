import { Fault } from '../../core/fault';
import type { Stream } from '../../stream/stream';
import { show, type StrathError } from '../../support/errors';
import type { Chunk } from '../../text/bytes';
import { LineEnds } from '../../text/line-ends';
import type { Reading } from '../../text/options';
import { TextBuffer } from '../../text/text-buffer';
import { type Items, TextCutter } from './cutter';

/** A reader whose items are each cut from at most `maxLength` characters. */
export abstract class BoundedCutter<Out> extends TextCutter<Out> {
  protected readonly maxLength: number;

  constructor(name: string, source: Stream<Chunk>, reading: Reading) {
    super(name, source, reading);
    this.maxLength = reading.maxLength;
  }

  /** `problem` completes "line 3 …", and `value` is the text at fault. */
  faultAt(code: string, problem: string, line: number, value: string, more?: object): StrathError {
    return this.fault(code, `line ${line} ${problem}: ${show(value)}`, { line, value, ...more });
  }

  /** The error item for a bad line, record or item, whose text is the error's origin. */
  reject(...fault: Parameters<typeof this.faultAt>): Fault {
    const error = this.faultAt(...fault);
    return new Fault(error, { value: error.value });
  }

  /** What is left when the source has failed could pass for a whole line or record. */
  protected brokenOff(line: number, excerpt: string): StrathError {
    return this.faultAt('CUT_SHORT', 'has no end, as the source failed there', line, excerpt);
  }

  /** `subject` completes "line 3 …" where it is not the line itself that is too long. */
  protected rejectLong(line: number, excerpt: string, subject = 'is'): Fault {
    return this.reject('TOO_LONG', `${subject} longer than maxLength (${this.maxLength})`, line, excerpt);
  }
}

/** Makes at most one item of each line. */
export abstract class LineCutter<Out> extends BoundedCutter<Out> {
  private readonly ends = new LineEnds();
  private readonly held = new TextBuffer(this.maxLength);

  protected override get line(): number {
    return this.ends.line;
  }

  /** How the line that has yet to end begins. */
  protected get unfinishedLine(): string {
    return this.held.excerpt;
  }

  protected *cut(text: string): Items<Out> {
    const { ends, held, maxLength } = this;
    for (let start = ends.open(text); start < text.length;) {
      const end = ends.next(start);
      let line = text.slice(start, end);
      let isWhole = true;
      if (held.length > 0 || end === text.length || line.length > maxLength) {
        if (held.add(line)) yield this.rejectLong(ends.line, held.excerpt);
        if (end === text.length) return;
        isWhole = !held.isOverfull;
        line = held.take();
      }
      const item = isWhole ? this.itemOf(line) : undefined;
      start = ends.pass(end);
      if (item !== undefined) yield item;
    }
  }

  protected override rest(): Items<Out> {
    if (this.held.length === 0) return [];
    if (this.hasFailedLast) throw this.brokenOff(this.line, this.held.excerpt);
    return this.cut('\n');
  }

  /** Gives `undefined` for a line that makes no item. */
  protected abstract itemOf(line: string): Out | Fault | undefined;
}
