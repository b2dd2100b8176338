import { show } from '../../support/errors';
import { TextBuffer } from '../../text/text-buffer';
import type { Reporter } from '../step';
import { commentReason, isWordStart, type JsonScanner, Stop } from './scanner';

/** The keys and indexes that lead to an array. */
export type Path = readonly string[];

/** Where the text has reached. */
const enum Place {
  BeforeValue,
  InValue,
  InWord,
  AfterValue,
  BeforeKey,
  InKey,
  AfterKey,
}

/** An object or array that is on the path, and still open. */
interface Level {
  closer: '}' | ']';
  /** The key or index of the member that is being read. */
  key: string | undefined;
  count: number;
  /** The first keys, to name in the error if the wanted one is not among them. */
  keys: string[];
}

const KEYS_SHOWN = 10;

/** An escape such as `\u00e9` makes a key this many times as long. */
const LONGEST_ESCAPE = 6;

/**
 * Reads the JSON around the array at `path`. It goes into the objects and arrays on the path, and
 * skips every other value without holding it or checking what is inside.
 */
export class Envelope {
  /** Set after the array's `[`. Whoever reads the array clears it after the `]`. */
  isInArray = false;
  private place = Place.BeforeValue;
  private hasFound = false;
  private readonly levels: Level[] = [];
  private readonly key: TextBuffer;

  constructor(
    private readonly path: Path,
    private readonly scanner: JsonScanner,
    private readonly reporter: Reporter,
  ) {
    this.key = new TextBuffer(LONGEST_ESCAPE * path.join('').length + 100);
  }

  /** What would be missing if the text ended here, in words that complete "the input …". */
  get lack(): string | undefined {
    if (this.levels.length > 0) return `ends before its last ${show(this.levels[0]?.closer)}`;
    return this.hasFound ? undefined : 'is empty';
  }

  /** Reads a token, or a part of one. Gives the index that it has reached. */
  read(text: string, from: number): number {
    const { place, scanner } = this;
    if (place === Place.InValue || place === Place.InWord || place === Place.InKey)
      return this.skip(text, from);
    const index = scanner.skipSpace(text, from);
    if (index === text.length) return index;
    const character = String.fromCodePoint(text.codePointAt(index) as number);
    const level = this.levels.at(-1);
    const mayClose = place === Place.AfterValue || level?.count === 0;
    if (character === level?.closer && mayClose) this.close(level, character);
    else if (place === Place.BeforeValue) return index + this.startValue(character, level);
    else if (level === undefined)
      throw this.invalid(
        `goes on after the ${this.path.length > 0 ? 'value' : 'array'} (${OTHER_READERS})`,
        character,
      );
    else if (place === Place.BeforeKey && character === '"') return this.startKey(level, index);
    else if (place === Place.AfterKey && character === ':') this.place = Place.BeforeValue;
    else if (place === Place.AfterValue && character === ',') this.startMember(level);
    else throw this.invalid('is not valid JSON at', character);
    return index + 1;
  }

  private skip(text: string, from: number): number {
    const { place, scanner } = this;
    const end = place === Place.InWord ? scanner.scanWord(text, from) : scanner.scan(text, from);
    if (scanner.stop === Stop.BrokenString) throw this.invalid('ends inside a string', '"');
    if (place === Place.InKey) this.key.add(text.slice(from, end));
    if (scanner.stop !== Stop.Finished) return end;
    if (place === Place.InKey) this.endKey(this.levels.at(-1) as Level);
    this.place = place === Place.InKey ? Place.AfterKey : Place.AfterValue;
    return end;
  }

  private startMember(level: Level): void {
    this.place = level.closer === '}' ? Place.BeforeKey : Place.BeforeValue;
  }

  private startKey(level: Level, index: number): number {
    level.count++;
    this.place = Place.InKey;
    return index;
  }

  private endKey(level: Level): void {
    const { isOverfull } = this.key;
    const json = this.key.take();
    try {
      level.key = isOverfull ? undefined : (JSON.parse(json) as string);
    } catch {
      throw this.invalid('has a key that is not valid JSON', json);
    }
    if (level.key !== undefined && level.keys.length < KEYS_SHOWN) level.keys.push(level.key);
  }

  /** Gives the number of characters that it used: 0 or 1. */
  private startValue(character: string, level: Level | undefined): number {
    const { levels, path } = this;
    if (level?.closer === ']') level.key = String(level.count++);
    if (level !== undefined && level.key !== path[levels.length - 1]) {
      if (',:]}'.includes(character)) throw this.invalid('is not valid JSON at', character);
      this.place = isWordStart(character.charCodeAt(0)) ? Place.InWord : Place.InValue;
      return 0;
    }
    if (this.hasFound) throw this.invalid(`has the path ${this.shownPath} a second time`, character);
    if (levels.length === path.length && character === '[') {
      this.isInArray = this.hasFound = true;
      this.place = Place.AfterValue;
    } else if (levels.length < path.length && (character === '{' || character === '[')) {
      const inner: Level = { closer: character === '{' ? '}' : ']', key: undefined, count: 0, keys: [] };
      levels.push(inner);
      this.startMember(inner);
    } else {
      const advice =
        character === '{' ? `for an array inside an object, set path; ${OTHER_READERS}` : OTHER_READERS;
      const problem =
        path.length > 0
          ? `has no array at the path ${this.shownPath}`
          : `does not start an array (${advice})`;
      throw this.invalid(problem, character);
    }
    return 1;
  }

  private close({ keys }: Level, closer: string): void {
    if (!this.hasFound) {
      const instead = keys.length > 0 ? ` (the keys there include ${keys.map(show).join(', ')})` : '';
      throw this.invalid(`has nothing at the path ${this.shownPath}${instead}`, closer);
    }
    this.levels.pop();
    this.place = Place.AfterValue;
  }

  private get shownPath(): string {
    return JSON.stringify(this.path.join('.'));
  }

  private invalid(problem: string, text: string): Error {
    const comment = commentReason(text);
    const cause = comment === undefined ? problem : `seems to have ${comment}`;
    return this.reporter.faultAt('INVALID_JSON', cause, this.scanner.line, text);
  }
}

const OTHER_READERS = 'for a series of values, use parseJsonLines or parseJsonValues';
