import type { Fault } from '../../core/fault';
import { nameOf } from '../../core/names';
import { CUTS_CHUNKS, type Nature } from '../../core/nature';
import { Transform } from '../../core/stage';
import type { Stream } from '../../stream/stream';
import { show, type StrathError, strathError } from '../../support/errors';
import { asBytes, type Chunk } from '../../text/bytes';
import { Decoder } from '../../text/decoder';
import { Encoder } from '../../text/encoder';
import { Flattened } from '../../text/flatten';
import type { Reading } from '../../text/options';

/** Values and error items, made as they are asked for. A throw ends the stream with that error. */
export type Items<T> = Iterable<T | Fault>;

/** How much of a chunk is decoded at a time, so that a huge one costs no more than it must. */
const SLICE = 2 ** 16;

/** A stage that makes any number of items of each chunk, each only when it is wanted. */
abstract class Cutter<Out> extends Transform<Chunk, Out> {
  private items: Iterator<Out | Fault> | undefined = undefined;
  private hasEnded = false;
  /** Whether the source's last item was an error. If it ends so, it has broken off. */
  protected hasFailedLast = false;

  get nature(): Nature {
    return CUTS_CHUNKS;
  }

  override error(fault: Fault): void {
    this.hasFailedLast = true;
    super.error(fault);
  }

  override value(chunk: Chunk): void {
    this.hasFailedLast = false;
    if (typeof chunk === 'string' || ArrayBuffer.isView(chunk)) this.start(this.read(chunk));
    else
      this.output.fail(
        this.fault('EXPECTED_TEXT', `expected text or bytes, got ${show(chunk)}`, { value: chunk }),
        { value: chunk },
      );
  }

  override end(): void {
    this.hasEnded = true;
    this.start(this.readEnd());
  }

  override produce(): void {
    const { output, items } = this;
    while (items !== undefined && output.ready) {
      let step;
      try {
        step = items.next();
      } catch (error) {
        output.finishWith(error);
        return;
      }
      if (step.done === true) {
        this.items = undefined;
        break;
      }
      output.sendHeld(step.value);
    }
    if (!output.ready) return;
    if (this.hasEnded) output.finish();
    else super.produce();
  }

  protected abstract read(chunk: Chunk): Items<Out>;

  protected abstract readEnd(): Items<Out>;

  protected fault(code: string, message: string, details?: object): StrathError {
    return strathError(code, `${nameOf(this)}: ${message}`, details);
  }

  /** All the work is left to `produce`, which the core never re-enters. */
  private start(items: Items<Out>): void {
    this.items = items[Symbol.iterator]();
    this.stall();
    this.output.run();
  }
}

/** Reads its chunks as bytes. */
export abstract class ByteCutter extends Cutter<Uint8Array> {
  private readonly encoder = new Encoder();

  protected read(chunk: Chunk): Items<Uint8Array> {
    return this.cut(this.encoder.read(chunk));
  }

  protected *readEnd(): Items<Uint8Array> {
    yield* this.cut(this.encoder.end());
    yield* this.rest();
  }

  protected abstract cut(bytes: Uint8Array): Items<Uint8Array>;

  /** What is left when the bytes have ended. */
  protected rest(): Items<Uint8Array> {
    return [];
  }
}

/** Reads its chunks as text. */
export abstract class TextCutter<Out> extends Cutter<Out> {
  private readonly decoder: Decoder;

  /** `options` is given by the operators that take an `encoding`. */
  constructor(
    name: string,
    source: Stream<Chunk>,
    private readonly options?: Reading,
  ) {
    super(name, source);
    this.decoder = new Decoder(options?.encoding, options?.purpose);
  }

  /** The number of the line that the text has reached, where lines are counted. */
  protected get line(): number | undefined {
    return undefined;
  }

  protected read(chunk: Chunk): Items<Out> {
    return new Flattened(this.slices(chunk));
  }

  /** Gives the items of each slice of the chunk. */
  private *slices(chunk: Chunk): Generator<Items<Out>> {
    const whole = typeof chunk === 'string' ? chunk : asBytes(chunk);
    for (let start = 0; start < whole.length; start += SLICE) {
      const end = start + SLICE;
      const text = this.decoder.read(
        typeof whole === 'string' ? whole.slice(start, end) : whole.subarray(start, end),
      );
      if (text !== '') yield this.cut(text);
      if (this.decoder.fault !== undefined) yield this.breakOff(this.decoder.fault);
    }
  }

  protected *readEnd(): Items<Out> {
    const text = this.decoder.end();
    if (text !== '') yield* this.cut(text);
    yield* this.decoder.fault === undefined ? this.rest() : this.breakOff(this.decoder.fault);
  }

  /** The text is never empty, and never ends within a character. */
  protected abstract cut(text: string): Items<Out>;

  /** What is left when the text has ended. */
  protected rest(): Items<Out> {
    return [];
  }

  /** What is complete but still held when the text breaks off. */
  protected salvage(): Items<Out> {
    return [];
  }

  private *breakOff(fault: NonNullable<Decoder['fault']>): Items<Out> {
    yield* this.salvage();
    throw undecodable(nameOf(this), fault, this.options ? this.name : 'decode', this.line);
  }
}

/** `taker` is the operator to which the encoding can be given. */
export function undecodable(
  name: string,
  { encoding, offset, refusal }: NonNullable<Decoder['fault']>,
  taker: string,
  line?: number,
): StrathError {
  const place = line === undefined ? `byte ${offset}` : `byte ${offset}, on line ${line},`;
  const advice = `If the input is whole and is text, name its encoding, as in ${taker}({ encoding: 'windows-1252' })`;
  const problem =
    refusal === undefined
      ? `${place} is not valid ${encoding.toUpperCase()}. ${advice}`
      : `the input is ${refusal}`;
  return strathError('INVALID_ENCODING', `${name}: ${problem}`, { offset, line });
}
