import type { Items } from '../operators/text/cutter';
import { LineCutter } from '../operators/text/line-cutter';
import type { Stream } from '../stream/stream';
import { check, checkBoolean, checkIsCalled, checkOptions } from '../support/arguments';
import { show } from '../support/errors';
import { isObject } from '../support/guards';
import type { Chunk } from '../text/bytes';
import { maxLengthOf, type Reading } from '../text/options';
import { TextBuffer } from '../text/text-buffer';
import { toJson } from './json/stringify';
import { FormatStage, type Formatter, type Parser, step } from './step';

/** An event as `parseSse` gives it. */
export interface SseEvent {
  /** The event's type: `'message'` if it named none. */
  event: string;
  data: string;
  /** The last id that the stream has sent, or `''`. Send it as `Last-Event-ID` to resume. */
  id: string;
  /** The milliseconds to wait before reconnecting, if the server has set them since the last event. */
  retry?: number;
}

/** An `id` or a `retry` that came with no data, as `parseSse` gives it if it has `positions`. */
export interface SsePosition extends Pick<SseEvent, 'id' | 'retry'> {
  event?: undefined;
  data?: undefined;
}

/** An event as `formatSse` takes it. */
export interface SseMessage {
  /** Text is sent as it is, and anything else as JSON. Without it, a browser reports no event. */
  data?: unknown;
  event?: string | undefined;
  id?: string | number | undefined;
  retry?: number | undefined;
  /** Readers ignore it. By itself, it keeps an idle connection open. */
  comment?: string | undefined;
}

export interface ParseSseOptions {
  /** The most characters that a line, or an event's data, may have: 64 MiB (67,108,864) by default. */
  maxLength?: number;
  /** The `id` of events until the stream sends one. Give what you sent as `Last-Event-ID`. */
  lastEventId?: string;
  /** Whether to give `{ id, retry }` for a block that changes either and has no data. */
  positions?: boolean;
}

/**
 * Parses server-sent events, such as the body of a `text/event-stream` response.
 *
 * - It follows the rules of a browser's `EventSource`, but does not reconnect.
 * - To resume, give `lastEventId`. With `positions`, an `id` or `retry` that comes with no data is given too.
 * - An event longer than `maxLength` becomes an error, and the following events are still read.
 * - If the input stops inside an event, the stream ends with an error.
 * - It holds one event at a time.
 *
 * @example
 * import { parseSse } from 'strath/formats';
 * _(['event: price\nid: 7\nda', 'ta: 4.20\n\n']).through(parseSse()).toArray(console.log);
 * // => [ { event: 'price', data: '4.20', id: '7' } ]
 */
export function parseSse(options?: ParseSseOptions & { positions?: false }): Parser<SseEvent>;
export function parseSse(options: ParseSseOptions): Parser<SseEvent | SsePosition>;
export function parseSse(options: ParseSseOptions = {}): Parser<SseEvent | SsePosition> {
  checkOptions('parseSse', options, ['maxLength', 'lastEventId', 'positions']);
  const { lastEventId = '', positions = false } = options;
  const isId = typeof lastEventId === 'string' && !/[\r\n\0]/.test(lastEventId);
  check(isId, 'parseSse', 'lastEventId', 'text with no line end or NUL', lastEventId);
  checkBoolean('parseSse', 'positions', positions);
  const reading = {
    encoding: 'utf-8',
    maxLength: maxLengthOf('parseSse', { maxLength: options.maxLength }),
    purpose: 'events',
  } as const;
  return step((source) => new ParseSseStage(source, reading, lastEventId, positions));
}

/**
 * Writes each `{ data, event, id, retry }` as a server-sent event, for a browser's `EventSource`.
 *
 * - A plain string is taken as the `data`. Every line end in the data reaches the client as LF.
 * - An event with a line end in `event` or `id` becomes an error and is not written, as that would start
 *   another field.
 *
 * @example
 * import { formatSse } from 'strath/formats';
 * _([{ event: 'price', data: { cents: 420 } }, { data: 'one\ntwo' }]).through(formatSse()).toArray(console.log);
 * // => [ 'event: price\ndata: {"cents":420}\n\n', 'data: one\ndata: two\n\n' ]
 */
export function formatSse(...none: never[]): Formatter<SseMessage | string> {
  checkIsCalled('formatSse', 'it takes no argument', none[0]);
  return step((source) => new FormatSseStage('formatSse', source));
}

class ParseSseStage extends LineCutter<SseEvent | SsePosition> {
  private readonly data = new TextBuffer(this.maxLength);
  /** The line of the event's first data, or 0 while it has none. */
  private dataLine = 0;
  private type = '';
  /** What `id` becomes once the block is complete. */
  private nextId: string;
  private retry: number | undefined = undefined;
  /** True once the event's error has been given, so that the rest of it is dropped. */
  private isRefused = false;

  constructor(
    source: Stream<Chunk>,
    reading: Reading,
    private id: string,
    private readonly givesPositions: boolean,
  ) {
    super('parseSse', source, reading);
    this.nextId = id;
  }

  protected itemOf(line: string): SseEvent | SsePosition | ReturnType<typeof this.reject> | undefined {
    if (line === '') return this.dispatch();
    const colon = line.indexOf(':');
    const field = colon === -1 ? line : line.slice(0, colon);
    const value = colon === -1 ? '' : line.slice(line.charAt(colon + 1) === ' ' ? colon + 2 : colon + 1);
    if (field === 'event') this.type = value;
    else if (field === 'id' && !value.includes('\0')) this.nextId = value;
    else if (field === 'retry' && /^\d+$/.test(value)) this.retry = Number(value);
    else if (field === 'data' && !this.isRefused) {
      const isTooLong = this.data.add(this.dataLine === 0 ? value : `\n${value}`);
      this.dataLine ||= this.line;
      if (isTooLong) return this.rejectLong(this.dataLine, this.data.excerpt, 'starts data that is');
    }
    return undefined;
  }

  protected override rejectLong(
    line: number,
    excerpt: string,
    subject?: string,
  ): ReturnType<typeof this.reject> {
    this.isRefused = true;
    return super.rejectLong(line, excerpt, subject);
  }

  /** A browser drops an unfinished event in silence, and reconnects. Here the program has to know. */
  protected override *rest(): Items<SseEvent | SsePosition> {
    // A `retry` holds from its own line on, where an `id` waits for the end of its block.
    if (this.givesPositions && this.retry !== undefined) yield this.withRetry({ id: this.id });
    const line = this.unfinishedLine;
    if (this.dataLine === 0 && (line === '' || line.startsWith(':'))) return;
    const problem = 'starts an event that has no blank line to end it';
    throw this.faultAt('CUT_SHORT', problem, this.dataLine || this.line, this.data.excerpt || line);
  }

  private dispatch(): SseEvent | SsePosition | undefined {
    const event: SseEvent = { event: this.type || 'message', data: this.data.take(), id: this.nextId };
    const isEvent = this.dataLine > 0 && !this.isRefused;
    const isNews = this.nextId !== this.id || this.retry !== undefined;
    this.id = this.nextId;
    this.type = '';
    this.dataLine = 0;
    this.isRefused = false;
    if (isEvent) return this.withRetry(event);
    return this.givesPositions && isNews ? this.withRetry({ id: this.id }) : undefined;
  }

  /** Adds a `retry` that has yet to be reported. */
  private withRetry(item: SseEvent | SsePosition): SseEvent | SsePosition {
    if (this.retry !== undefined) item.retry = this.retry;
    this.retry = undefined;
    return item;
  }
}

const FIELDS = ['data', 'event', 'id', 'retry', 'comment'];

class FormatSseStage extends FormatStage {
  protected get memory(): undefined {
    return undefined;
  }

  protected format(value: unknown): string {
    if (typeof value === 'string') return `${linesOf('data', value)}\n`;
    if (!isObject(value)) throw new TypeError(`an event must be an object or a string, got ${show(value)}`);
    const { data, event, id, retry, comment } = value as Record<string, unknown>;
    const stray = Object.keys(value).find((key) => !FIELDS.includes(key));
    if (stray !== undefined)
      throw new TypeError(`an event has no field ${show(stray)}; put the value in data`);
    if (data === undefined && (event !== undefined || (id ?? retry ?? comment) === undefined))
      throw new TypeError('it has no data, so no browser would report it');
    if (retry !== undefined && !(Number.isSafeInteger(retry) && (retry as number) >= 0))
      throw new TypeError(`its retry must be a whole number from 0, got ${show(retry)}`);
    return [
      comment === undefined ? '' : linesOf('', textOf(comment)),
      lineOf('event', event),
      lineOf('id', id),
      lineOf('retry', retry),
      data === undefined ? '' : linesOf('data', textOf(data)),
      '\n',
    ].join('');
  }
}

const textOf = (value: unknown): string => (typeof value === 'string' ? value : toJson(value));

const linesOf = (field: string, text: string): string =>
  `${field}: ${text.replace(/\r\n?|\n/g, `\n${field}: `)}\n`;

function lineOf(field: string, value: unknown): string {
  if (value === undefined) return '';
  if (typeof value === 'number' || (typeof value === 'string' && !/[\r\n\0]/.test(value)))
    return `${field}: ${value}\n`;
  throw new TypeError(`its ${field} must be a number, or text with no line end or NUL, got ${show(value)}`);
}
