import { CR, LF } from '../../text/line-ends';

export const MAXIMUM_DEPTH = 1000;
export const TOO_DEEP = `nested deeper than the limit (${MAXIMUM_DEPTH})`;

export const COMMA = 44;
const OPEN_BRACKET = 91;
export const CLOSE_BRACKET = 93;
const TAB = 9;
const SPACE = 32;
const QUOTE = 34;
const BACKSLASH = 92;
const OPEN_BRACE = 123;
const CLOSE_BRACE = 125;

// eslint-disable-next-line no-control-regex -- it separates values in RFC 7464
const WORD = /[^ \t\r\n\x1e,"[\]{}]*/y;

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
      else if (code !== SPACE && code !== TAB) return index;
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
    const { length } = text;
    while (index < length && stop === Stop.Unfinished) {
      let code = text.charCodeAt(index++);
      if (isInString) {
        // Most of a file goes through this line.
        while (code > QUOTE && code !== BACKSLASH && index < length) code = text.charCodeAt(index++);
        if (code === QUOTE) {
          isInString = false;
          if (depth === 0) stop = Stop.Finished;
        } else if (code === BACKSLASH) {
          if (index === length) this.isEscaped = true;
          else if (!isLineEnd(text.charCodeAt(index))) index++;
        } else if (isLineEnd(code)) {
          stop = Stop.BrokenString;
          index--;
        }
      } else if (code > COMMA && code < OPEN_BRACKET) {
        // Digits and colons.
      } else if (code === QUOTE) {
        isInString = true;
      } else if (code === OPEN_BRACE || code === OPEN_BRACKET) {
        if (++depth > this.maximumDepth && !this.isTooDeep) {
          this.isTooDeep = true;
          stop = Stop.TooDeep;
        }
      } else if (depth === 0 && (code === COMMA || code === CLOSE_BRACKET)) {
        stop = Stop.Finished;
        index--;
      } else if (code === CLOSE_BRACE || code === CLOSE_BRACKET) {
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

  /** Goes on with a number or a literal that is in no array, and gives the index after it. */
  scanWord(text: string, from: number): number {
    WORD.lastIndex = from;
    WORD.test(text);
    this.stop = WORD.lastIndex < text.length ? Stop.Finished : Stop.Unfinished;
    return WORD.lastIndex;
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

/** True if a value that starts so is not closed by a quote or a bracket. */
export function isWordStart(code: number): boolean {
  return code !== QUOTE && code !== OPEN_BRACKET && code !== OPEN_BRACE;
}

function isLineEnd(code: number): boolean {
  return code === LF || code === CR;
}

/** The reason to give for bad text that starts as a comment does, which `JSON.parse` would not name. */
export const commentReason = (text: string): string | undefined =>
  /^\s*(?:#|\/(?:[/*]|$))/.test(text) ? 'a comment, which JSON does not allow' : undefined;
