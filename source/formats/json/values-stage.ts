import type { Items } from '../../operators/text/cutter';
import type { Stream } from '../../stream/stream';
import type { Chunk } from '../../text/bytes';
import { JsonItemStage } from './item-stage';
import { isWordStart, MAXIMUM_DEPTH, Stop } from './scanner';
import type { Settings } from './value-parser';

/** What else may stand between values: the separator of RFC 7464, and the mark of a file that was appended. */
const SEPARATORS = '\x1e\ufeff';

export class JsonValuesStage extends JsonItemStage {
  /** True if the item is a number, a literal or junk, which nothing closes. */
  private isWord = false;
  private isAtWordStart = false;

  constructor(source: Stream<Chunk>, settings: Settings) {
    super('parseJsonValues', source, settings, MAXIMUM_DEPTH);
  }

  protected readBetween(text: string, from: number): number {
    const index = this.scanner.skipSpace(text, from);
    if (index === text.length) return index;
    if (SEPARATORS.includes(text.charAt(index))) return index + 1;
    this.isAtWordStart = this.isWord = isWordStart(text.charCodeAt(index));
    this.startItem(text.charAt(index) === ',' ? 'a comma, which only an array may have' : undefined);
    return index;
  }

  protected override scanItem(text: string, from: number): number {
    if (!this.isWord) return super.scanItem(text, from);
    // A stray comma or bracket is an item of one character, so that it costs no value.
    const isStray = this.isAtWordStart && ',]}'.includes(text.charAt(from));
    this.isAtWordStart = false;
    if (!isStray) return this.scanner.scanWord(text, from);
    this.scanner.stop = Stop.Finished;
    return from + 1;
  }

  protected override rest(): Items<unknown> {
    if (!this.isInItem) return [];
    // The digits that a failing source leaves could pass for a whole number.
    if (!this.isWord || this.hasFailedLast) throw this.cutShortInItem();
    const item = this.add('', Stop.Finished);
    return item === undefined ? [] : [item];
  }
}
