import { Fault, originOfCall } from '../core/fault';
import { type Nature, PUSHED } from '../core/nature';
import type { Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { Stage } from '../core/stage';
import { Stream } from '../stream/stream';
import { writerOf, writeTo } from '../stream/writer';
import { check, checkBoolean, checkOptions } from '../support/arguments';
import { attempt, show, strathError } from '../support/errors';
import { hasMethod, isObject } from '../support/guards';
import { warnOnce } from '../support/warnings';
import type { ArgumentsOf, EmittedBy, EventOf, EventSource, PlainEventTarget } from './event-types';
import { toMapper } from './mapping-hint';
import type { MappingHint } from './types';

type EventName = string | symbol;
type Listener = (...parameters: unknown[]) => void;
type Listenable = Record<
  string,
  ((event: EventName, listener: Listener, flags?: object) => unknown) | undefined
>;

export interface EventOptions<Hint = MappingHint> {
  /** How to make a value of an event's arguments. By default the value is the first. */
  hint?: Hint | undefined;
  /** The event that ends the stream, after the values that wait. */
  end?: string | symbol | undefined;
  /** The event that ends the stream with a fatal error, after the values that wait. */
  error?: string | symbol | undefined;
  /** For `addEventListener`: promises not to call `preventDefault`. */
  passive?: boolean | undefined;
  /** For `addEventListener`: listens while the event travels down to its target. */
  capture?: boolean | undefined;
}

/** A hint, or options that may have one. */
export type HintOrMore<Hint> = Hint | EventOptions<Hint>;

/**
 * Makes a stream of the events of an emitter or an `EventTarget`, which other events may end.
 *
 * - It starts to listen at once, and unread events wait in memory without limit. Its listeners are removed when
 *   it ends or is closed.
 * - The third argument is the options, or just a [`hint`](types.md#mappinghint).
 * - The error is the first argument of the `error` event. Of an `Event`, it is that event's `error`, or else a
 *   `STRATH_ERROR_EVENT` whose `cause` is the event.
 * - With `end` or `error`, the stream is released when its last fork leaves, since it would miss its ending.
 *
 * @signature <T>(event: string | symbol, target: EventSource | PlainEventTarget, options?: HintOrMore<MappingHint>): Stream<T>
 * @example
 * import { EventEmitter } from 'node:events';
 *
 * const socket = new EventEmitter<{ message: [string]; close: [] }>();
 * const messages = _.fromEvents('message', socket, { end: 'close', error: 'error' });
 * socket.emit('message', 'hello');
 * socket.emit('close');
 * console.log(await messages.toArray());
 * // => [ 'hello' ]
 */
export function fromEvents<Name extends string, Target extends PlainEventTarget, T = EventOf<Target, Name>>(
  event: Name,
  target: Target,
  options?: HintOrMore<(event: EventOf<Target, Name>) => T>,
): Stream<T>;
export function fromEvents<
  Name extends string | symbol,
  Target extends EventSource,
  T = EmittedBy<Target, Name>,
>(
  event: Name,
  target: Target,
  options?: HintOrMore<(...parameters: ArgumentsOf<Target, Name>) => T>,
): Stream<T>;
export function fromEvents<T>(
  event: string | symbol,
  target: EventSource,
  options: HintOrMore<(...parameters: never[]) => T>,
): Stream<T>;
export function fromEvents<T = unknown>(
  event: string | symbol,
  target: EventSource,
  options?: HintOrMore<MappingHint>,
): Stream<T>;
export function fromEvents(event: EventName, target: unknown, options?: HintOrMore<MappingHint>): unknown {
  checkName('event', event);
  if (!isObject(options) || Array.isArray(options)) {
    const hint = options as MappingHint | undefined;
    if (!isHint(hint)) warnOnce(`fromEvents ignores ${show(hint)}, which is neither options nor a hint.`);
    return listenTo('fromEvents', event, target, { hint });
  }
  checkOptions('fromEvents', options, ['hint', 'end', 'error', 'passive', 'capture']);
  const given = options as EventOptions;
  check(isHint(given.hint), 'fromEvents', 'hint', 'a function, a number or an array of names', given.hint);
  for (const name of ['end', 'error'] as const) if (given[name] !== undefined) checkName(name, given[name]);
  for (const name of ['passive', 'capture'] as const)
    if (given[name] !== undefined) checkBoolean('fromEvents', name, given[name]);
  return listenTo('fromEvents', event, target, given);
}

function checkName(argument: string, given: unknown): void {
  // An emitter takes a number too, such as a member of an enum.
  const isName = ['string', 'symbol', 'number'].includes(typeof given);
  check(isName, 'fromEvents', argument, "an event's name", given);
}

function isHint(given: unknown): boolean {
  return ['undefined', 'function', 'number'].includes(typeof given) || Array.isArray(given);
}

/** A stream of an emitter's or an `EventTarget`'s events, from now on. Unread ones wait without bound. */
export function listenTo<T>(
  operator: string,
  event: EventName,
  target: unknown,
  { hint, end, error, passive, capture }: EventOptions,
): Stream<T> {
  // An emitter may be a function, such as an Express application.
  const { on, addEventListener } = Object(target) as Listenable;
  const isTarget = typeof on === 'function' || typeof addEventListener === 'function';
  check(
    isTarget,
    operator,
    `the argument after the event name ${JSON.stringify(String(event))}`,
    'an emitter or an EventTarget',
    target,
  );
  const flags = (passive ?? capture) === undefined ? undefined : { passive, capture };
  const listening = (name: EventName, listener: Listener): Listening =>
    new Listening(target as Listenable, name, listener, flags);
  const mapper = toMapper(hint);
  const values = listening(event, function listener(this: unknown, ...parameters) {
    if (source.output.finished) return;
    let value;
    try {
      value = mapper === undefined ? parameters[0] : mapper.apply(this, parameters);
    } catch (thrown) {
      source.output.fail(thrown, originOfCall(parameters));
      return;
    }
    writeTo(stream, value as T);
  });
  const source = new ListeningSource<T>(values);
  const stream = new Stream(source);
  source.produce();
  const endAt = (name: EventName, faultOf?: (given: unknown) => Fault): void => {
    const ending = listening(name, (given) => {
      // Through the writer, where earlier values may still wait for the stack to unwind.
      const writer = writerOf(stream);
      if (source.output.finished || writer.hasEnded) return;
      try {
        if (faultOf !== undefined) writer.write(faultOf(given));
      } finally {
        writer.end();
      }
    });
    ending.start();
    // It cannot be suspended, as the values' listener can: a later reader would wait for an end that has been.
    source.output.own({ close: ending.stop.bind(ending) });
  };
  if (error !== undefined) endAt(error, (given) => Fault.fatal(errorOf(given)));
  if (end !== undefined) endAt(end);
  return stream;
}

function errorOf(given: unknown): unknown {
  if (!hasMethod(given, 'stopPropagation')) return given;
  const { error, type } = given as { error?: unknown; type?: unknown };
  return (
    error ?? strathError('ERROR_EVENT', `fromEvents: the target emitted ${show(type)}`, { cause: given })
  );
}

/** One listener on one target. */
class Listening {
  private isOn = false;

  constructor(
    private readonly target: Listenable,
    readonly event: EventName,
    private readonly listener: Listener,
    /** What `addEventListener` gets after the listener. */
    private readonly flags: object | undefined,
  ) {}

  start(): void {
    if (this.isOn) return;
    this.isOn = true;
    this.call(['on', 'addEventListener']);
  }

  stop(): void {
    if (!this.isOn) return;
    attempt(() => {
      const names =
        this.target.on === undefined ? ['removeEventListener'] : ['removeListener', 'off', 'unbind'];
      this.isOn = !this.call(names);
    });
  }

  /** Calls the first of these methods that the target has, and says whether there was one. */
  private call(names: string[]): boolean {
    const { event, flags, listener, target } = this;
    const name = names.find((candidate) => typeof target[candidate] === 'function');
    if (name === undefined) return false;
    if (flags !== undefined && name.endsWith('EventListener')) target[name]?.(event, listener, flags);
    else target[name]?.(event, listener);
    return true;
  }
}

export class ListeningSource<T> extends Stage<T> implements Resource {
  constructor(private readonly listening: Listening) {
    super('events');
    this.output.own(this);
  }

  get nature(): Nature {
    return PUSHED;
  }

  override produce(): void {
    this.listening.start();
  }

  close(): void {
    this.listening.stop();
  }

  suspend(): void {
    this.listening.stop();
  }

  override describe(): Description {
    return { waitingFor: `to emit ${String(this.listening.event)}` };
  }
}
