import { find } from '../../../text/line-ends';
import { USUAL_DELIMITERS } from '../dialect';
import type { Settings } from '../options';
import { isPunctuated } from './delimiter';
import { type Doubt, hasSingleQuotes, judge, type Layout, type Questions } from './judge';
import { Reading } from './reading';
import { isFigure, isLone, isSentence, isWordy, markOf, type Row } from './row';

/** How many rows are read when the first two leave a doubt, and how many of them must be alike. */
const USUAL_ROWS = 10;
const ALIKE_ROWS = 8;

/** The bounds of a sample whose rows all look like notes. */
const MOST_ROWS = 200;
const MOST_CHARACTERS = 2 ** 20;

/**
 * Reads the start of a file with each possible delimiter, until it has seen enough to judge the layout.
 * It takes a line at a time, so that what it sees does not depend on where chunks end.
 */
export class Sample {
  /** All that it was given, to be read again once the layout is known. */
  readonly parts: string[] = [];
  private readonly readings: Reading[];
  private readonly open: Questions;
  private length = 0;

  constructor(
    private readonly settings: Settings,
    knownDelimiter: string | undefined,
    private readonly firstLine: number,
  ) {
    const { dialect, given, hasHeader, maxLength } = settings;
    const title = hasHeader && given.skipRows === undefined;
    this.open = {
      delimiter: knownDelimiter === undefined,
      quote: given.quote === undefined,
      title,
      header: title && given.header === undefined,
    };
    this.readings = Array.from(
      knownDelimiter ?? USUAL_DELIMITERS.replace(dialect.quote, ''),
      (delimiter) => new Reading({ ...dialect, delimiter }, maxLength, firstLine),
    );
  }

  /** Gives true once there is no need to see more. */
  add(text: string): boolean {
    const earlier = this.parts.length;
    this.parts.push(text);
    let [nextLf, nextCr] = [-1, -1];
    for (let start = 0; start < text.length;) {
      if (nextLf < start) nextLf = find(text, '\n', start);
      if (nextCr < start) nextCr = find(text, '\r', start);
      const end = Math.min(nextLf + 1, nextCr + 1, text.length, start + MOST_CHARACTERS - this.length);
      for (const reading of this.readings) reading.add(text.slice(start, end));
      this.trimWhereNeeded(() => this.parts.slice(0, earlier).join('') + text.slice(0, end));
      this.length += end - start;
      if (this.length === MOST_CHARACTERS) return this.end();
      if (this.isEnough()) return true;
      start = end;
    }
    return false;
  }

  /** Takes an unfinished row as it stands. */
  end(): true {
    for (const reading of this.readings) reading.end();
    if (this.trimWhereNeeded(() => this.parts.join('').slice(0, this.length))) this.end();
    return true;
  }

  judge(): Layout | Doubt {
    return judge(this.readings, this.open, this.settings.hasHeader);
  }

  /** Starts a reading again, with `trim`, if it has met spaces before a quoted field. */
  private trimWhereNeeded(textSoFar: () => string): boolean {
    const stale = this.readings.filter(({ needsTrim }) => needsTrim);
    for (const reading of stale) {
      const trimmed = new Reading(
        { ...reading.dialect, trim: true },
        this.settings.maxLength,
        this.firstLine,
      );
      trimmed.add(textSoFar());
      this.readings[this.readings.indexOf(reading)] = trimmed;
    }
    return stale.length > 0;
  }

  private isEnough(): boolean {
    const { readings } = this;
    if (this.isPlain() || readings.some(({ rows }) => rows.length >= MOST_ROWS)) return true;
    const long = readings.filter(({ rows }) => rows.length >= USUAL_ROWS);
    if (long.length === 0) return false;
    if (!this.open.title && !long.some(({ rows }) => rows.some((row) => row.isRemark))) return true;
    const isOneColumn = ({ rows }: Reading) =>
      rows.slice(-ALIKE_ROWS).every((row) => row.width === 1 && !isWordy(row) && !row.isRemark);
    return long.some(endsInTable) || long.every(isOneColumn);
  }

  /** Most files are settled by their first two rows, so that no row of a live stream waits for another. */
  private isPlain(): boolean {
    const { open } = this;
    const { hasHeader } = this.settings;
    const cutting = this.readings.filter(({ rows }) => !open.delimiter || (rows[0]?.width ?? 0) > 1);
    const [reading] = cutting;
    const [first, second] = reading?.rows ?? [];
    if (this.readings.every(({ rows }) => rows[0]?.isFlawed === true)) return true;
    if (reading === undefined || first === undefined || cutting.length > 1) return false;
    if (open.quote && reading.rows.some(({ cells }) => cells.some(hasSingleQuotes))) return false;
    if (!open.delimiter && !hasHeader) return true;
    if (second === undefined || (hasHeader && second.width > first.width)) return false;
    if (open.delimiter && (second.width !== first.width || isInRivalDispute(reading))) return false;
    return !open.title || isPlainHeader(first, second);
  }
}

/** True if the commas of the first row could be punctuation, and the second row has another delimiter. */
function isInRivalDispute(reading: Reading): boolean {
  const [first, second] = reading.rows as [Row, Row];
  return isPunctuated(first, reading) && /[;\t|]/.test(second.text);
}

/** True if nothing suggests that the first row is a note or data, or that the second is the header. */
function isPlainHeader(first: Row, second: Row): boolean {
  const { cells, kinds } = first;
  if (second.followsBlank || isLone(first) || first.isRemark) return false;
  if (kinds.includes('number') || cells[0]?.endsWith(':') === true) return false;
  const isFull = second.cells.at(-1) !== '' || isFigure(second.kinds[0]);
  if (second.kinds.includes('number') && isFull) return !isFigure(kinds[0]) || kinds[0] !== second.kinds[0];
  const isSpaced = first.isSpaced && (!second.isSpaced || isSentence(first));
  return !cells.includes('', 1) && !kinds.some(isFigure) && markOf(first.text) === undefined && !isSpaced;
}

/** True if the last rows are alike in width and kind, as notes and lists of settings are not. */
function endsInTable(reading: Reading): boolean {
  const rows = reading.rows.slice(-ALIKE_ROWS);
  const isNote = (row: Row) => isLone(row) || row.isRemark || isSentence(row);
  const secondKinds = rows.flatMap(({ kinds: [, kind] }) => (kind === 'empty' ? [] : isFigure(kind)));
  return new Set(secondKinds).size < 2 && rows.every((row) => row.width === rows[0]?.width && !isNote(row));
}
