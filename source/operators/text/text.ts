import { Trait } from '../../core/flag';
import { nameOf } from '../../core/names';
import { type Nature, STATELESS } from '../../core/nature';
import { Transform } from '../../core/stage';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { asBytes } from '../../text/bytes';
import { Decoder } from '../../text/decoder';
import { type DecodeOptions, readingOf, type ReadOptions } from '../../text/options';
import { TextBuffer } from '../../text/text-buffer';
import { type Items, TextCutter, undecodable } from './cutter';
import { LineCutter } from './line-cutter';

/**
 * Converts bytes to text, without cutting a character in two.
 *
 * UTF-8 and UTF-16 need no `encoding`, and a byte-order mark is removed. Invalid bytes end the stream with an
 * error that says where they are.
 *
 * @example
 * _([Uint8Array.of(0x63, 0x61, 0x66, 0xe9)]).decode({ encoding: 'windows-1252' }).toArray(console.log);
 * // => [ 'café' ]
 */
export function decode(this: Stream<string | Uint8Array>, options: DecodeOptions = {}): Stream<string> {
  return new Stream(new DecodeStage('decode', this, readingOf('decode', options)));
}

/**
 * Emits each line of text or bytes, without its line end.
 *
 * A line ends at LF, CRLF or CR. A line end at the very end gives no empty line. It holds one line at a time.
 * A line becomes an error as soon as it is longer than `maxLength`, and is skipped.
 *
 * @example
 * _(['one\r\ntw', 'o\n\nfour\n']).lines().toArray(console.log);
 * // => [ 'one', 'two', '', 'four' ]
 */
export function lines(this: Stream<string | Uint8Array>, options: ReadOptions = {}): Stream<string> {
  return new Stream(new LinesStage('lines', this, readingOf('lines', options)));
}

/**
 * Emits each code point of text or bytes as a string.
 *
 * @example
 * _(['a😀', 'é']).chars().toArray(console.log);
 * // => [ 'a', '😀', 'é' ]
 */
export function chars(this: Stream<string | Uint8Array>): Stream<string> {
  return new Stream(new CharsStage('chars', this));
}

/**
 * Emits one string of all the values, with `separator` between them.
 *
 * It works like an array's `join`, except that bytes are decoded. It holds all the text until the end.
 *
 * @example
 * _([1, 2, 3]).join(' + ').toArray(console.log);
 * // => [ '1 + 2 + 3' ]
 */
export function join<T>(this: Stream<T>, separator: string): Stream<string> {
  check(typeof separator === 'string', 'join', 'separator', 'a string', separator);
  return new Stream(new JoinTextStage(this, separator));
}

class DecodeStage extends TextCutter<string> {
  protected cut(text: string): Items<string> {
    return [text];
  }
}

class LinesStage extends LineCutter<string> {
  protected itemOf(line: string): string {
    return line;
  }
}

class CharsStage extends TextCutter<string> {
  protected cut(text: string): Items<string> {
    return text;
  }
}

class JoinTextStage extends Transform<unknown, string> {
  private readonly text = new TextBuffer();
  private decoder: Decoder | undefined = undefined;
  private hasStarted = false;

  constructor(
    source: Stream<unknown>,
    private readonly separator: string,
  ) {
    super('join', source, Trait.Passive);
  }

  get nature(): Nature {
    // A decoder is no plain data, so a save among bytes is refused.
    const save = (): unknown => {
      const text = this.text.take();
      this.text.add(text);
      return [text, this.hasStarted, this.decoder];
    };
    const restore = ([text, hasStarted]: [string, boolean]): void => {
      this.text.add(text);
      this.hasStarted = hasStarted;
    };
    return { ...STATELESS, holds: 'state', remembers: { save, restore } };
  }

  override value(value: unknown): void {
    try {
      const isBytes = ArrayBuffer.isView(value);
      const text = isBytes ? (this.decoder ??= new Decoder()).read(asBytes(value)) : [value].join('');
      if (!isBytes) this.endBytes();
      this.text.add(this.hasStarted ? this.separator + text : text);
      this.hasStarted = true;
    } catch (error) {
      this.output.fail(error, { value });
    }
    this.checkBytes();
  }

  override flush(): void {
    this.endBytes();
    this.checkBytes();
    this.output.send(this.text.take());
  }

  /** A run of bytes must end with a whole character. */
  private endBytes(): void {
    if (this.decoder === undefined) return;
    this.text.add(this.decoder.end());
    if (this.decoder.fault === undefined) this.decoder = undefined;
  }

  private checkBytes(): void {
    const fault = this.decoder?.fault;
    if (fault !== undefined) this.output.finishWith(undecodable(nameOf(this), fault, 'decode'));
  }
}
