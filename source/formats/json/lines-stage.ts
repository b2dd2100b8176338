import { LineCutter } from '../../operators/text/line-cutter';
import type { Stream } from '../../stream/stream';
import type { Chunk } from '../../text/bytes';
import { reasonOf } from '../step';
import { commentReason, JsonScanner, MAXIMUM_DEPTH, TOO_DEEP } from './scanner';
import { type Settings, ValueParser } from './value-parser';

export class JsonLinesStage extends LineCutter<unknown> {
  private readonly parser: ValueParser;
  /** The reader to suggest, from a bad line that opens a value up to the next good line with no indent. */
  private betterReader: string | undefined = undefined;

  constructor(source: Stream<Chunk>, settings: Settings) {
    super('parseJsonLines', source, settings);
    this.parser = new ValueParser(this.name, settings.bigint);
  }

  protected itemOf(line: string): unknown {
    if (line.length > MAXIMUM_DEPTH && isTooDeep(line))
      return this.reject('TOO_DEEP', `is ${TOO_DEEP}`, this.line, line);
    if (line.trim() === '') return undefined;
    let value;
    try {
      // Files that were joined end to end each bring their byte-order mark.
      value = this.parser.parse(line.charCodeAt(0) === 0xfeff ? line.slice(1) : line);
    } catch (cause) {
      const problem = `is not valid JSON (${commentReason(line) ?? this.adviceFor(line) ?? reasonOf(cause)})`;
      return this.reject('INVALID_JSON', problem, this.line, line, { cause });
    }
    if (this.betterReader !== undefined && isIndented(line)) {
      const problem = `seems to be part of a value on several lines (use ${this.betterReader})`;
      return this.reject('INVALID_JSON', problem, this.line, line);
    }
    this.betterReader = undefined;
    return value;
  }

  private adviceFor(line: string): string | undefined {
    const text = line.trim();
    if (text === '[') this.betterReader ??= 'parseJsonArray or parseJsonValues';
    else if (text.endsWith('{') || text.endsWith('[')) this.betterReader ??= 'parseJsonValues';
    else if (text.startsWith('{', new JsonScanner(Infinity).scan(text, 0))) return 'use parseJsonValues';
    else if (!isIndented(line)) return undefined;
    return this.betterReader && `use ${this.betterReader}`;
  }
}

const isIndented = (line: string): boolean => /^[ \t]/.test(line);

function isTooDeep(line: string): boolean {
  const scanner = new JsonScanner(MAXIMUM_DEPTH);
  scanner.scan(line, 0);
  return scanner.isTooDeep;
}
