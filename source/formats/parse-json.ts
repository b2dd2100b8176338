import type { Fault } from '../core/fault';
import type { Items } from '../stages/cutter';
import { BoundedCutter, LineCutter } from '../stages/line-cutter';
import { readingOf, type ReadOptions } from '../text/options';
import { TextBuffer } from '../text/text-buffer';
import { CLOSE_BRACKET, COMMA, JsonScanner, MAXIMUM_DEPTH, OPEN_BRACKET, Stop } from './json-scanner';
import { type Parser, reasonOf, step } from './step';

/**
 * Gives the JSON value on each line that is not blank. A line that is not valid, is over `maxLength`
 * or is nested over 1,000 deep becomes an error, and the rest is read. Holds one line. `T` is not checked.
 *
 * @example
 * import { parseJsonLines } from 'strath/formats';
 * _(['{"id":1}\n{"id"', ':2}\n']).through(parseJsonLines()).toArray(console.log);
 * // => [ { id: 1 }, { id: 2 } ]
 */
export function parseJsonLines<T = unknown>(options: ReadOptions = {}): Parser<T> {
  const reading = readingOf('parseJsonLines', options);
  return step((source) => new JsonLinesStage<T>('parseJsonLines', source, reading));
}

/**
 * Gives the items of one JSON array, each as soon as it is complete. An item that is not valid, is
 * over `maxLength` or is nested over 1,000 deep becomes an error, and the rest is read. Input that is
 * no array, or is cut short, ends with an error. Holds one item. `T` is not checked.
 *
 * @example
 * import { parseJsonArray } from 'strath/formats';
 * _(['[{"id":1}, {"i', 'd":2}]']).through(parseJsonArray()).toArray(console.log);
 * // => [ { id: 1 }, { id: 2 } ]
 */
export function parseJsonArray<T = unknown>(options: ReadOptions = {}): Parser<T> {
  const reading = readingOf('parseJsonArray', options);
  return step((source) => new JsonArrayStage<T>('parseJsonArray', source, reading));
}

const TOO_DEEP = `nested deeper than the limit (${MAXIMUM_DEPTH})`;

class JsonLinesStage<T> extends LineCutter<T> {
  protected itemOf(text: string): T | Fault | undefined {
    if (text.length > MAXIMUM_DEPTH && isTooDeep(text))
      return this.reject('TOO_DEEP', `is ${TOO_DEEP}`, this.line, text);
    if (text.trim() === '') return undefined;
    try {
      return JSON.parse(text) as T;
    } catch (cause) {
      const reason = this.line === 1 && text.trim() === '[' ? 'use parseJsonArray' : reasonOf(cause);
      return this.reject('INVALID_JSON', `is not valid JSON (${reason})`, this.line, text, { cause });
    }
  }
}

function isTooDeep(text: string): boolean {
  const scanner = new JsonScanner(MAXIMUM_DEPTH);
  scanner.scan(text, 0);
  return scanner.isTooDeep;
}

/** Where in the array the text has reached. */
const enum Place {
  BeforeArray,
  AfterBracket,
  AfterComma,
  InItem,
  AfterItem,
  AfterArray,
}

class JsonArrayStage<T> extends BoundedCutter<T> {
  /** The array itself is the first level. */
  private readonly scanner = new JsonScanner(MAXIMUM_DEPTH - 1);
  private readonly held = new TextBuffer(this.maxLength);
  private place = Place.BeforeArray;
  private count = 0;
  private itemLine = 1;
  private lacksComma = false;
  /** Whether the item's error has been given, so that the rest of it is only skipped. */
  private isRefused = false;

  protected override get line(): number {
    return this.scanner.line;
  }

  /** Completes "line 3 …". Many arrays are all on one line. */
  private get subject(): string {
    return `has an item (number ${this.count}) that is`;
  }

  protected *cut(text: string): Items<T> {
    const { scanner } = this;
    for (let index = 0; index < text.length;) {
      let item;
      if (this.place === Place.InItem) {
        const start = index;
        index = scanner.scan(text, start);
        item = this.add(text.slice(start, index));
      } else {
        index = scanner.skipSpace(text, index);
        if (index === text.length) break;
        item = this.punctuate(text, index);
        if ((this.place as Place) !== Place.InItem) index++;
      }
      if (item !== undefined) yield item;
      if (scanner.stop === Stop.BrokenString) throw this.giveUp('INVALID_JSON', 'ends inside a string');
    }
    scanner.close(text);
  }

  protected override rest(): Items<T> {
    if (this.place === Place.AfterArray) return [];
    if (this.place === Place.InItem) throw this.giveUp('CUT_SHORT', 'is the last, and ends inside an item');
    const problem = this.place === Place.BeforeArray ? 'is empty' : 'ends before the "]" of its array';
    throw this.fault('CUT_SHORT', `the input ${problem}, on line ${this.line}`, { line: this.line });
  }

  /** Takes a character that is outside any item, or that starts one. */
  private punctuate(text: string, index: number): Fault | undefined {
    const code = text.charCodeAt(index);
    const { place, line } = this;
    if (place === Place.BeforeArray && code === OPEN_BRACKET) {
      this.place = Place.AfterBracket;
    } else if (place === Place.BeforeArray || place === Place.AfterArray) {
      const problem = place === Place.BeforeArray ? 'does not start an array' : 'goes on after the array';
      const found = String.fromCodePoint(text.codePointAt(index) as number);
      throw this.faultAt(
        'INVALID_JSON',
        `${problem} (for a value on each line, use parseJsonLines)`,
        line,
        found,
      );
    } else if (code === COMMA || code === CLOSE_BRACKET) {
      this.place = code === COMMA ? Place.AfterComma : Place.AfterArray;
      const isMissing = place === Place.AfterComma || (place === Place.AfterBracket && code === COMMA);
      if (isMissing)
        return this.reject(
          'INVALID_JSON',
          `lacks an item (number ${++this.count}) before`,
          line,
          text.charAt(index),
        );
    } else {
      this.place = Place.InItem;
      this.lacksComma = place === Place.AfterItem;
      this.isRefused = this.scanner.isTooDeep = false;
      this.itemLine = line;
      this.count++;
    }
    return undefined;
  }

  /** Takes more of an item, and gives the item or its error once that is known. */
  private add(part: string): T | Fault | undefined {
    const { held, itemLine } = this;
    const { stop } = this.scanner;
    const isLast = stop === Stop.Finished;
    if (isLast) this.place = Place.AfterItem;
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

  private parse(text: string): T | Fault {
    if (this.lacksComma)
      return this.reject('INVALID_JSON', `${this.subject} not after a comma`, this.itemLine, text);
    try {
      return JSON.parse(text) as T;
    } catch (cause) {
      const problem = `${this.subject} not valid JSON (${reasonOf(cause)})`;
      return this.reject('INVALID_JSON', problem, this.itemLine, text, { cause });
    }
  }

  private giveUp(code: string, problem: string): Error {
    const where = `${problem}; the item (number ${this.count}) began on line ${this.itemLine}`;
    return this.faultAt(code, where, this.line, this.held.excerpt);
  }
}
