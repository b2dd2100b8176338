import { CR, LF } from '../text/line-cutter';

export const MAXIMUM_DEPTH = 1000;

export const enum Code {
  Tab = 9,
  Space = 32,
  Quote = 34,
  Comma = 44,
  OpenBracket = 91,
  Backslash = 92,
  CloseBracket = 93,
  OpenBrace = 123,
  CloseBrace = 125,
}

/** Why a scan stopped. */
export const enum Stop {
  /** The text ran out. */
  Unfinished,
  Finished,
  /** The value has just become too deep. The scan can go on, and will not stop for this again. */
  TooDeep,
  /** A line ended inside a string, after which strings cannot be told from the rest. */
  BrokenString,
}

/** Finds where JSON values end, and counts lines. Whether a value is valid is left to `JSON.parse`. */
export class JsonScanner {
  line = 1;
  stop = Stop.Unfinished;
  isTooDeep = false;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;
  /** The last character of the text before this one. */
  private last = 0;

  constructor(private readonly maximumDepth: number) {}

  /** Gives the index of the next character that is not white space. */
  skipSpace(text: string, from: number): number {
    for (let index = from; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === LF || code === CR) this.countLine(text, index);
      else if (code !== (Code.Space as number) && code !== (Code.Tab as number)) return index;
    }
    return text.length;
  }

  /**
   * Goes on with a value, and gives the index at which it stopped: after the quote or bracket that
   * closes it, or else before the comma or bracket that follows it.
   */
  scan(text: string, from: number): number {
    let { depth, isInString } = this;
    let stop = Stop.Unfinished;
    let index = from;
    if (this.isEscaped) index += isLineEnd(text.charCodeAt(index)) ? 0 : 1;
    this.isEscaped = false;
    while (index < text.length && stop === Stop.Unfinished) {
      const code: Code = text.charCodeAt(index++);
      if (isInString) {
        if (code === Code.Quote) {
          isInString = false;
          if (depth === 0) stop = Stop.Finished;
        } else if (code === Code.Backslash) {
          if (index === text.length) this.isEscaped = true;
          else if (!isLineEnd(text.charCodeAt(index))) index++;
        } else if (isLineEnd(code)) {
          stop = Stop.BrokenString;
          index--;
        }
      } else if (code === Code.Quote) {
        isInString = true;
      } else if (code === Code.OpenBrace || code === Code.OpenBracket) {
        if (++depth > this.maximumDepth && !this.isTooDeep) {
          this.isTooDeep = true;
          stop = Stop.TooDeep;
        }
      } else if (depth === 0 && (code === Code.Comma || code === Code.CloseBracket)) {
        stop = Stop.Finished;
        index--;
      } else if (code === Code.CloseBrace || code === Code.CloseBracket) {
        if (depth > 0 && --depth === 0) stop = Stop.Finished;
      } else if (isLineEnd(code)) {
        this.countLine(text, index - 1);
      }
    }
    this.depth = depth;
    this.isInString = isInString;
    this.stop = stop;
    return index;
  }

  /** To be called with each text once it has been read. */
  close(text: string): void {
    this.last = text.charCodeAt(text.length - 1);
  }

  private countLine(text: string, index: number): void {
    const previous = index === 0 ? this.last : text.charCodeAt(index - 1);
    if (previous !== CR || text.charCodeAt(index) === CR) this.line++;
  }
}

function isLineEnd(code: number): boolean {
  return code === LF || code === CR;
}
