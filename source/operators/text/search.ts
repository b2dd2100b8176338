import { Fault } from '../../core/fault';
import { type Items, TextCutter } from './cutter';
import { Stream } from '../../stream/stream';
import { check, checkBoolean, checkOptions } from '../../support/arguments';
import { show } from '../../support/errors';
import type { Chunk } from '../../text/bytes';
import { type Finder, type Finding, PatternFinder, TextFinder } from '../../text/finders';
import { maxLengthOf } from '../../text/options';

export interface MatchOptions {
  /**
   * The most characters that a pattern must see for one match, including any lookahead. 65,536 by default. A
   * longer match ends the stream with an error, or is missed if its end has not been read yet.
   */
  maxLength?: number;
}

const USUAL_MAX_LENGTH = 2 ** 16;

/** What `$` can start in a replacement. */
const REFERENCE = /\$(?:[$&`']|\d\d?|<[^>]*>)/g;

/**
 * Replaces every match of `search` in text or bytes, even a match that spans chunks.
 *
 * It works like a string's `replaceAll`, but the replacement cannot refer to all the text before or after the
 * match. For a pattern, it holds up to twice `maxLength` characters. For a string, it holds fewer characters
 * than the string has.
 *
 * @example
 * _(['on 2024-0', '3-09']).replace(/(\d+)-(\d+)-(\d+)/, '$3.$2.$1').join('').toArray(console.log);
 * // => [ 'on 09.03.2024' ]
 */
export function replace(
  this: Stream<string | Uint8Array>,
  search: string | RegExp,
  replacement: string | ((match: string, ...groups: string[]) => string),
  options: MatchOptions = {},
): Stream<string> {
  const isSearch = search instanceof RegExp || (typeof search === 'string' && search !== '');
  check(isSearch, 'replace', 'search', 'a RegExp or a string that is not empty', search);
  const maxLength = maxLengthOf('replace', options, USUAL_MAX_LENGTH);
  return new Stream(new ReplaceStage(this, search, maxLength, replacerOf(replacement)));
}

/**
 * Emits every match of `pattern` in text or bytes, even a match that spans chunks.
 *
 * It works like a string's `matchAll`. A match's `index` counts from the start of the whole text, but its
 * `input` is only the text around it. It reads up to twice `maxLength` characters ahead.
 *
 * @example
 * _(['a=1 b', '=22']).match(/(\w)=(\d+)/).map(([, name, value]) => [name, value]).toArray(console.log);
 * // => [ [ 'a', '1' ], [ 'b', '22' ] ]
 */
export function match(
  this: Stream<string | Uint8Array>,
  pattern: RegExp,
  options: MatchOptions = {},
): Stream<RegExpExecArray> {
  check(pattern instanceof RegExp, 'match', 'pattern', 'a RegExp', pattern);
  return new Stream(new MatchStage('match', this, pattern, maxLengthOf('match', options, USUAL_MAX_LENGTH)));
}

/**
 * Skips text up to the first `marker`, and emits the rest.
 *
 * With `inclusive`, the marker is emitted too. If there is no marker, nothing is emitted. It holds fewer
 * characters than the marker has.
 *
 * @example
 * _(['head\n--', '-\nbody']).dropUntil('---\n').toArray(console.log);
 * // => [ 'body' ]
 */
export function dropUntil(
  this: Stream<string | Uint8Array>,
  marker: string,
  options: { inclusive?: boolean } = {},
): Stream<string> {
  check(
    typeof marker === 'string' && marker !== '',
    'dropUntil',
    'marker',
    'a string that is not empty',
    marker,
  );
  checkOptions('dropUntil', options, ['inclusive']);
  const { inclusive = false } = options;
  checkBoolean('dropUntil', 'inclusive', inclusive);
  return new Stream(new DropUntilStage(this, marker, inclusive));
}

type Replacer = (match: RegExpExecArray) => string;

function replacerOf(replacement: unknown): Replacer {
  if (typeof replacement === 'function') {
    const call = replacement as (...parameters: unknown[]) => unknown;
    return (found) =>
      String(call(...found, found.index, found.input, ...(found.groups ? [found.groups] : [])));
  }
  check(typeof replacement === 'string', 'replace', 'replacement', 'a string or a function', replacement);
  const references: string[] = replacement.match(REFERENCE) ?? [];
  const isLocal = !references.includes('$`') && !references.includes("$'");
  check(isLocal, 'replace', 'replacement', "free of $` and $' (write $$ for a dollar sign)", replacement);
  return references.length === 0 ? () => replacement : (found) => expand(replacement, found);
}

function expand(template: string, found: RegExpExecArray): string {
  return template.replace(REFERENCE, (reference) => {
    const name = reference.slice(1);
    if (name === '$') return name;
    if (name === '&') return found[0];
    if (name.startsWith('<'))
      return found.groups ? (found.groups[name.slice(1, -1)] ?? '') : `$${expand(name, found)}`;
    // `$12` is group 1 and a 2 where there is no group 12.
    const digits = Number(name) < found.length ? name : name.charAt(0);
    const group = Number(digits);
    return group > 0 && group < found.length ? (found[group] ?? '') + name.slice(digits.length) : reference;
  });
}

abstract class SearchStage<Out> extends TextCutter<Out> {
  private readonly finder: Finder;

  constructor(name: string, source: Stream<Chunk>, search: string | RegExp, maxLength: number) {
    super(name, source);
    const tooLong = ({ index, 0: text }: RegExpExecArray): Error =>
      this.fault(
        'TOO_LONG',
        `the match at index ${index} is longer than maxLength (${maxLength}): ${show(text)}`,
      );
    this.finder =
      typeof search === 'string' ? new TextFinder(search) : new PatternFinder(search, maxLength, tooLong);
  }

  protected cut(text: string): Items<Out> {
    return this.itemsOf(this.finder.read(text, false));
  }

  protected override rest(): Items<Out> {
    return this.itemsOf(this.finder.read('', true));
  }

  protected override salvage(): Items<Out> {
    return this.rest();
  }

  protected abstract itemsOf(findings: Iterable<Finding>): Items<Out>;
}

class MatchStage extends SearchStage<RegExpExecArray> {
  protected *itemsOf(findings: Iterable<Finding>): Items<RegExpExecArray> {
    for (const finding of findings) if (typeof finding !== 'string') yield finding;
  }
}

class ReplaceStage extends SearchStage<string> {
  constructor(
    source: Stream<Chunk>,
    search: string | RegExp,
    maxLength: number,
    private readonly replacer: Replacer,
  ) {
    super('replace', source, search, maxLength);
  }

  protected *itemsOf(findings: Iterable<Finding>): Items<string> {
    for (const finding of findings) {
      const item = typeof finding === 'string' ? finding : this.replacementOf(finding);
      if (item !== '') yield item;
    }
  }

  private replacementOf(found: RegExpExecArray): string | Fault {
    try {
      return this.replacer(found);
    } catch (error) {
      return new Fault(error, { value: found[0] });
    }
  }
}

class DropUntilStage extends TextCutter<string> {
  /** The end of the dropped text, where the marker may have begun, until it is found. */
  private tail: string | undefined = '';

  constructor(
    source: Stream<Chunk>,
    private readonly marker: string,
    private readonly isInclusive: boolean,
  ) {
    super('dropUntil', source);
  }

  protected cut(more: string): Items<string> {
    const { marker, tail } = this;
    if (tail === undefined) return [more];
    const text = tail + more;
    const index = text.indexOf(marker);
    this.tail = index === -1 ? text.slice(-marker.length) : undefined;
    const kept = index === -1 ? '' : text.slice(this.isInclusive ? index : index + marker.length);
    return kept === '' ? [] : [kept];
  }
}
