import type { EventSource } from '../sources/create';
import type { EventOf, PlainEventTarget } from '../sources/event-types';
import { fromEvents as listen } from '../sources/events';
import type { MappingHint } from '../sources/types';
import type { Stream } from './stream';

/**
 * Makes a stream of the events of an emitter or an `EventTarget`.
 *
 * It is the same as `_(event, target, hint)` in the main entry. It starts to listen at once, and unread
 * events wait in memory without limit.
 *
 * @example
 * import { each, fromEvents, pipe } from 'strath/lean';
 *
 * const target = new EventTarget();
 * pipe(fromEvents('ping', target), each((event) => console.log(event.type)));
 * target.dispatchEvent(new Event('ping'));
 * // => ping
 */
export function fromEvents<Name extends string, Target extends PlainEventTarget, T = EventOf<Target, Name>>(
  event: Name,
  target: Target,
  hint?: (event: EventOf<Target, Name>) => T,
): Stream<T>;
export function fromEvents<T>(
  event: string | symbol,
  target: EventSource,
  hint: (...parameters: never[]) => T,
): Stream<T>;
export function fromEvents<T = unknown>(
  event: string | symbol,
  target: EventSource,
  hint?: MappingHint,
): Stream<T>;
export function fromEvents(event: string | symbol, target: unknown, hint?: MappingHint): unknown {
  return listen(event, target, hint);
}
