import { find } from '../../../text/line-ends';
import { type Dialect, USUAL_DELIMITERS } from '../dialect';
import type { Settings } from '../options';
import { judge, type Questions, type Verdict } from './judge';
import { plainReading } from './plain';
import { Reading } from './reading';
import { isFigure, type Row } from './row';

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
  private plain: Reading | undefined = undefined;
  private length = 0;

  constructor(
    private readonly settings: Settings,
    knownDelimiter: string | undefined,
    private readonly firstLine: number,
  ) {
    const { dialect, given, hasHeader } = settings;
    const title = hasHeader && given.skipRows === undefined;
    this.open = {
      delimiter: knownDelimiter === undefined,
      quote: given.quote === undefined,
      names: hasHeader,
      title,
      header: title && given.header === undefined,
      rowLabels: hasHeader && given.columns === undefined,
    };
    const delimiters = knownDelimiter ?? USUAL_DELIMITERS.replace(dialect.quote, '');
    this.readings = Array.from(delimiters, (delimiter) => this.readingOf({ ...dialect, delimiter }));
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

  judge(): Verdict {
    return this.plain === undefined
      ? judge(this.readings, this.open)
      : { layout: { dialect: this.plain.dialect } };
  }

  /** Starts a reading again, with `trim`, if it has met spaces before a quoted field. */
  private trimWhereNeeded(textSoFar: () => string): boolean {
    const stale = this.readings.filter(({ needsTrim }) => needsTrim);
    for (const reading of stale) {
      const trimmed = this.readingOf({ ...reading.dialect, trim: true });
      trimmed.add(textSoFar());
      this.readings[this.readings.indexOf(reading)] = trimmed;
    }
    return stale.length > 0;
  }

  private readingOf(dialect: Dialect): Reading {
    return new Reading(dialect, this.settings.maxLength, this.firstLine);
  }

  private isEnough(): boolean {
    const { readings } = this;
    this.plain = plainReading(readings, this.open);
    if (this.plain !== undefined || readings.some(({ rows }) => rows.length >= MOST_ROWS)) return true;
    // The error for a first row that is too long does not wait for more rows.
    if (readings.every(({ rows }) => rows[0]?.flaw === 'too long')) return true;
    const long = readings.filter(({ rows }) => rows.length >= USUAL_ROWS);
    if (long.length === 0) return false;
    if (!this.open.title && !long.some(({ rows }) => rows.some((row) => row.isRemark))) return true;
    const isOneColumn = ({ rows }: Reading) =>
      rows.slice(-ALIKE_ROWS).every((row) => row.width === 1 && !row.isWordy && !row.isRemark);
    return long.some(endsInTable) || long.every(isOneColumn);
  }
}

/** True if the last rows are alike in width and kind, as notes and lists of settings are not. */
function endsInTable(reading: Reading): boolean {
  const rows = reading.rows.slice(-ALIKE_ROWS);
  const isNote = (row: Row) => row.isLone || row.isRemark || row.isSentence;
  const secondKinds = rows.flatMap(({ kinds: [, kind] }) => (kind === 'empty' ? [] : isFigure(kind)));
  return new Set(secondKinds).size < 2 && rows.every((row) => row.width === rows[0]?.width && !isNote(row));
}
