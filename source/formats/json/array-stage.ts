import type { Items } from '../../operators/text/cutter';
import type { Stream } from '../../stream/stream';
import type { Chunk } from '../../text/bytes';
import { Envelope, type Path } from './envelope';
import { JsonItemStage } from './item-stage';
import { CLOSE_BRACKET, COMMA, MAXIMUM_DEPTH } from './scanner';
import type { Settings } from './value-parser';

/** Where the text has reached, when it is not in an item. */
const enum Place {
  InEnvelope,
  AfterBracket,
  AfterComma,
  AfterItem,
}

export class JsonArrayStage extends JsonItemStage {
  private readonly envelope: Envelope;
  private place = Place.InEnvelope;
  private missingItem: unknown = undefined;

  constructor(source: Stream<Chunk>, settings: Settings, path: Path) {
    // The array itself is the first level.
    super('parseJsonArray', source, settings, MAXIMUM_DEPTH - 1);
    this.envelope = new Envelope(path, this.scanner, this);
  }

  protected readBetween(text: string, from: number): number {
    const { place, envelope } = this;
    if (place === Place.InEnvelope) {
      const index = envelope.read(text, from);
      if (envelope.isInArray) this.place = Place.AfterBracket;
      return index;
    }
    const index = this.scanner.skipSpace(text, from);
    if (index === text.length) return index;
    const code = text.charCodeAt(index);
    if (code !== COMMA && code !== CLOSE_BRACKET) {
      this.startItem(place === Place.AfterItem ? 'not after a comma' : undefined);
      this.place = Place.AfterItem;
      return index;
    }
    if (place === Place.AfterComma || (place === Place.AfterBracket && code === COMMA)) {
      const problem = `lacks an item (number ${++this.count}) before`;
      this.missingItem = this.reject('INVALID_JSON', problem, this.line, text.charAt(index));
    }
    this.place = code === COMMA ? Place.AfterComma : Place.InEnvelope;
    envelope.isInArray = code === COMMA;
    return index + 1;
  }

  protected override takeError(): unknown {
    const { missingItem } = this;
    this.missingItem = undefined;
    return missingItem;
  }

  protected override rest(): Items<unknown> {
    if (this.isInItem) throw this.cutShortInItem();
    const problem = this.place === Place.InEnvelope ? this.envelope.lack : 'ends before the "]" of its array';
    if (problem === undefined) return [];
    throw this.fault('CUT_SHORT', `the input ${problem}, on line ${this.line}`, { line: this.line });
  }
}
