import { isHighSurrogate } from './encoder';
import { TextBuffer } from './text-buffer';

/** A match, with its index in the whole text, or the text between two matches. */
export type Finding = RegExpExecArray | string;

/** Goes through text that comes a slice at a time, and gives all of it back as findings. */
export interface Finder {
  read(text: string, isLast: boolean): Iterable<Finding>;
}

/** Finds a string. It holds back only what may be the start of one. */
export class TextFinder implements Finder {
  private tail = '';
  private offset = 0;

  constructor(private readonly search: string) {}

  *read(more: string, isLast: boolean): Iterable<Finding> {
    const { search, offset } = this;
    const text = this.tail + more;
    let start = 0;
    for (let index; (index = text.indexOf(search, start)) !== -1; start = index + search.length) {
      yield text.slice(start, index);
      yield Object.assign<[string], { index: number; input: string }>([search], {
        index: offset + index,
        input: search,
      });
    }
    const doubtful = text.indexOf(search.charAt(0), Math.max(start, text.length - search.length + 1));
    const end = isLast || doubtful === -1 ? text.length : doubtful;
    this.tail = text.slice(end);
    this.offset += end;
    yield text.slice(start, end);
  }
}

/**
 * Finds a pattern, in steps of `maxLength` with as much again in sight on either side. The steps are
 * counted from the start of the text, so what the pattern sees never depends on the chunks.
 */
export class PatternFinder implements Finder {
  private readonly pattern: RegExp;
  private readonly unread = new TextBuffer();
  /** The text from `offset` on, less what is unread. All other indexes are into this. */
  private text = '';
  private offset = 0;
  /** Where the text that has not been given back starts. */
  private given = 0;
  /** Where the next match may start: nowhere, once a sticky pattern has failed. */
  private from = 0;

  constructor(
    { source, flags }: RegExp,
    private readonly maxLength: number,
    private readonly tooLong: (match: RegExpExecArray) => Error,
  ) {
    this.pattern = new RegExp(source, `${flags.replace('g', '')}g`);
  }

  *read(more: string, isLast: boolean): Iterable<Finding> {
    const { maxLength, unread } = this;
    // The 2 more leave room to end a step after a surrogate pair, and to see that a match has ended.
    const sight = 2 * maxLength + 2;
    unread.add(more);
    while (this.text.length + unread.length >= this.given + sight) {
      this.text += unread.take();
      const step = this.given + maxLength;
      const limit = isHighSurrogate(this.text.charCodeAt(step - 1)) ? step + 1 : step;
      yield* this.search(this.text.slice(0, this.given + sight), limit);
      const passed = Math.max(this.given - maxLength - 1, 0);
      this.text = this.text.slice(passed);
      this.offset += passed;
      this.given -= passed;
      this.from -= passed;
    }
    if (isLast) yield* this.search(this.text + unread.take(), Infinity);
  }

  /** Gives the matches that start before `limit`, and the text up to there. */
  private *search(text: string, limit: number): Iterable<Finding> {
    const { pattern } = this;
    while (this.from < limit) {
      pattern.lastIndex = this.from;
      const match = pattern.exec(text);
      if (match === null && pattern.sticky) this.from = Infinity;
      if (match === null || match.index >= limit) break;
      yield text.slice(this.given, match.index);
      this.given = this.from = pattern.lastIndex;
      if (match[0] === '')
        this.from += /[uv]/.test(pattern.flags) && (text.codePointAt(this.from) ?? 0) > 0xffff ? 2 : 1;
      shift(match, this.offset);
      if (match[0].length > this.maxLength) throw this.tooLong(match);
      yield match;
    }
    yield text.slice(this.given, limit);
    this.given = Math.max(this.given, limit);
    this.from = Math.max(this.from, limit);
  }
}

function shift(match: RegExpExecArray, offset: number): void {
  match.index += offset;
  // A named group's range is the same array as its numbered one.
  for (const range of (match.indices ?? []) as ([number, number] | undefined)[]) {
    if (range === undefined) continue;
    range[0] += offset;
    range[1] += offset;
  }
}
