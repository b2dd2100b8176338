import { CUTS_CHUNKS, type Nature } from '../../core/nature';
import { Transform } from '../../core/stage';
import { Stream } from '../../stream/stream';
import { strathError } from '../../support/errors';
import { asBytes } from '../../text/bytes';
import { LenientDecoder } from '../../text/decoder';
import { CR } from '../../text/line-ends';

/** How far back a pattern is tried again when a chunk comes, short of trying the whole piece. */
const OVERLAP = 1024;

/**
 * Splits text at each `separator`, even one that spans chunks.
 *
 * It works like a string's `split`, and takes text or UTF-8 bytes. If a pattern matches at the very end of a
 * chunk, it waits for the next chunk, as the match may go on. It holds the current piece, however long that
 * is.
 *
 * @example
 * _(['a,b', 'c,d']).splitBy(',').toArray(console.log);
 * // => [ 'a', 'bc', 'd' ]
 */
export function splitBy(this: Stream<string | Uint8Array>, separator: string | RegExp): Stream<string> {
  const isPlain = typeof separator === 'string' && separator !== '';
  return new Stream(isPlain ? new TextSplit('splitBy', this, separator) : new PatternSplit(this, separator));
}

/**
 * Splits text at each LF or CRLF.
 *
 * If the text ends with a line end, the last piece is an empty string. To avoid that, prefer `lines`.
 *
 * @example
 * _(['a\nb', 'c\r\n']).split().toArray(console.log);
 * // => [ 'a', 'bc', '' ]
 */
export function split(this: Stream<string | Uint8Array>): Stream<string> {
  return new Stream(new LineSplit('split', this, '\n'));
}

abstract class Split extends Transform<string | Uint8Array, string> {
  /** The piece so far, less `tail`. It is only added to, which costs the same however long it is. */
  protected head = '';
  /** The end of the piece so far, where a separator may have begun. */
  protected tail = '';
  private hasStarted = false;
  private decoder: LenientDecoder | undefined = undefined;

  get nature(): Nature {
    return CUTS_CHUNKS;
  }

  override value(chunk: string | Uint8Array): void {
    if (typeof chunk !== 'string' && !ArrayBuffer.isView(chunk)) {
      this.output.fail(
        strathError('EXPECTED_TEXT', `Expected text or bytes, got ${typeof chunk}`, { value: chunk }),
        { value: chunk },
      );
      return;
    }
    this.hasStarted = true;
    this.add(
      typeof chunk === 'string' ? chunk : (this.decoder ??= new LenientDecoder()).read(asBytes(chunk)),
    );
  }

  override flush(): void {
    if (!this.hasStarted) return;
    this.hasStarted = false;
    for (const piece of this.lastPieces(this.head + this.tail + (this.decoder?.end() ?? '')))
      this.output.send(piece);
  }

  protected abstract add(text: string): void;

  protected lastPieces(text: string): string[] {
    return [text];
  }

  /** Keeps `text` as more of the piece, with its last `length` characters in `tail`. */
  protected keep(text: string, length: number): void {
    const cut = Math.max(text.length - length, 0);
    this.head += text.slice(0, cut);
    this.tail = text.slice(cut);
  }
}

class TextSplit extends Split {
  constructor(
    name: string,
    source: Stream<string | Uint8Array>,
    private readonly separator: string,
  ) {
    super(name, source);
  }

  protected add(chunk: string): void {
    const { head, separator } = this;
    const pieces = (this.tail + chunk).split(separator);
    const rest = pieces.pop() ?? '';
    if (pieces.length > 0) {
      pieces[0] = head + (pieces[0] ?? '');
      this.head = '';
    }
    this.keep(rest, separator.length - 1);
    for (const piece of pieces) this.send(piece);
  }

  protected send(piece: string): void {
    this.output.send(piece);
  }
}

class LineSplit extends TextSplit {
  protected override send(line: string): void {
    this.output.send(line.charCodeAt(line.length - 1) === CR ? line.slice(0, -1) : line);
  }
}

class PatternSplit extends Split {
  private readonly pattern: RegExp;
  /** The length of the piece when it was last searched as a whole. */
  private searched = 0;

  constructor(source: Stream<string | Uint8Array>, separator: string | RegExp) {
    super('splitBy', source);
    this.pattern = toPattern(separator);
  }

  /** Searches the whole piece only if its end holds a match or it has doubled, to keep time linear. */
  protected add(chunk: string): void {
    const recent = this.tail + chunk;
    const { length } = this.head;
    if (length > 0 && length < this.searched * 2 && this.cut(recent).length === 1) {
      this.keep(recent, OVERLAP);
      return;
    }
    const pieces = this.cut(this.head + recent);
    const rest = pieces.pop() ?? '';
    this.head = '';
    this.searched = rest.length;
    this.keep(rest, OVERLAP);
    for (const piece of pieces) this.output.send(piece);
  }

  protected override lastPieces(text: string): string[] {
    return text.split(this.pattern);
  }

  /** As `text.split`, except that a match at the very end, which might go on, stays in the last piece. */
  private cut(text: string): string[] {
    const pieces: string[] = [];
    let start = 0;
    for (const match of text.matchAll(this.pattern)) {
      const end = match.index + match[0].length;
      if (end === text.length) break;
      if (end === start) continue;
      pieces.push(text.slice(start, match.index), ...match.slice(1));
      start = end;
    }
    pieces.push(text.slice(start));
    return pieces;
  }
}

/** Highland took whatever a string's `split` does: `undefined` never matches, and the rest is text. */
function toPattern(separator: RegExp | string | number | undefined): RegExp {
  if (separator instanceof RegExp)
    return new RegExp(separator.source, `${separator.flags.replace(/[gy]/g, '')}g`);
  if (separator === undefined) return /(?!)/g;
  return new RegExp(String(separator).replace(/\W/g, '\\$&'), 'g');
}
