import type { Items } from '../../operators/text/cutter';
import { BoundedCutter } from '../../operators/text/line-cutter';
import type { Stream } from '../../stream/stream';
import type { Chunk } from '../../text/bytes';
import { TextBuffer } from '../../text/text-buffer';
import { reasonOf } from '../step';
import { commentReason, JsonScanner, Stop, TOO_DEEP } from './scanner';
import { type Settings, ValueParser } from './value-parser';

/** Cuts JSON text into items. A subclass reads what stands between them, and says where each starts. */
export abstract class JsonItemStage extends BoundedCutter<unknown> {
  protected readonly scanner: JsonScanner;
  protected isInItem = false;
  protected count = 0;
  private readonly parser: ValueParser;
  private readonly held = new TextBuffer(this.maxLength);
  private itemLine = 1;
  /** What is wrong with the item however it goes on, in words that complete "… that is". */
  private flaw: string | undefined = undefined;
  /** True once the item's error has been given, so that the rest of it is only skipped. */
  private isRefused = false;

  constructor(name: string, source: Stream<Chunk>, settings: Settings, maximumDepth: number) {
    super(name, source, settings);
    this.scanner = new JsonScanner(maximumDepth);
    this.parser = new ValueParser(name, settings.bigint);
  }

  protected override get line(): number {
    return this.scanner.line;
  }

  /** Completes "line 3 …". Many files are all on one line. */
  private get subject(): string {
    return `has an item (number ${this.count}) that is`;
  }

  protected *cut(text: string): Items<unknown> {
    const { scanner } = this;
    for (let index = 0; index < text.length;) {
      if (this.isInItem) {
        const start = index;
        index = this.scanItem(text, start);
        const item = this.add(text.slice(start, index), scanner.stop);
        if (item !== undefined) yield item;
        if (scanner.stop === Stop.BrokenString) throw this.giveUp('INVALID_JSON', 'ends inside a string');
      } else {
        index = this.readBetween(text, index);
        const error = this.takeError();
        if (error !== undefined) yield error;
      }
    }
    scanner.close(text);
  }

  /** Reads text that is outside any item, or calls `startItem`. Gives the index that it has reached. */
  protected abstract readBetween(text: string, from: number): number;

  /** The error item that `readBetween` has just found, if any. */
  protected takeError(): unknown {
    return undefined;
  }

  protected scanItem(text: string, from: number): number {
    return this.scanner.scan(text, from);
  }

  protected startItem(flaw?: string): void {
    this.isInItem = true;
    this.flaw = flaw;
    this.isRefused = this.scanner.isTooDeep = false;
    this.itemLine = this.line;
    this.count++;
  }

  /** Takes more of an item, and gives the item or its error once that is known. */
  protected add(part: string, stop: Stop): unknown {
    const { held, itemLine } = this;
    const isLast = stop === Stop.Finished;
    if (isLast) this.isInItem = false;
    if (isLast && held.length === 0 && part.length <= this.maxLength) return this.parse(part);
    let item;
    if (this.isRefused) item = undefined;
    else if (held.add(part)) item = this.rejectLong(itemLine, held.excerpt, this.subject);
    else if (stop === Stop.TooDeep)
      item = this.reject('TOO_DEEP', `${this.subject} ${TOO_DEEP}`, itemLine, held.excerpt);
    else return isLast ? this.parse(held.take()) : undefined;
    this.isRefused = true;
    if (isLast) held.take();
    return item;
  }

  protected cutShortInItem(): Error {
    return this.giveUp('CUT_SHORT', 'is the last, and ends inside an item');
  }

  private parse(text: string): unknown {
    if (this.flaw !== undefined)
      return this.reject(
        'INVALID_JSON',
        `${this.subject} ${commentReason(text) ?? this.flaw}`,
        this.itemLine,
        text,
      );
    try {
      return this.parser.parse(text);
    } catch (cause) {
      const problem = `${this.subject} not valid JSON (${commentReason(text) ?? reasonOf(cause)})`;
      return this.reject('INVALID_JSON', problem, this.itemLine, text, { cause });
    }
  }

  private giveUp(code: string, problem: string): Error {
    const where = `${problem}; the item (number ${this.count}) began on line ${this.itemLine}`;
    return this.faultAt(code, where, this.line, this.held.excerpt);
  }
}
