import type { Channel } from '../core/channel';
import { streamNameOf } from '../core/names';
import { monitorOf } from '../monitor/monitor';
import type { Stream } from '../stream/stream';
import { check, checkOptions } from '../support/arguments';
import { causeOf } from './cause';
import { type Listing, listingOf, networkOf } from './graph';
import { asMermaid, asText, type Explanation, titleOf } from './render';

export interface ExplainOptions {
  /** `'text'` by default. `'json'` gives plain data. */
  format?: 'text' | 'json' | 'mermaid';
}

/**
 * Labels the stream, for `explain` and for error messages.
 *
 * It returns the same stream.
 *
 * @example
 * await _().timeout(1).named('prices').done().catch((error: Error) => console.log(error.message));
 * // => timeout "prices": no item came within 1 ms
 */
export function named<T>(this: Stream<T>, label: string): Stream<T> {
  check(typeof label === 'string', 'named', 'label', 'a string', label);
  this._channel.producer.label = label;
  return this;
}

/**
 * Describes the streams that are connected to this one, and says what it is waiting for.
 *
 * Each stream and consumer is listed with its state and the number of items that wait in it. Like branches are
 * shown once. A monitored stream has its figures too, and its bottleneck is marked. Calling `explain` changes
 * nothing. The wording is for people, and may change. [Debugging](../guide/debugging.md)
 * shows how to read it.
 *
 * @example
 * const orders = _([1, 2]).named('orders');
 * const [saved, audit] = [orders.fork(), orders.fork().named('audit')];
 * saved.toArray(console.log);
 * console.log(saved.explain());
 * // => #0 array "orders"     paused
 * // => #1 ↳ fork             flowing
 * // => #2 ↳ toArray          flowing
 * // => #3 #0 ↳ fork "audit"  unread
 * // => waiting for fork "audit" to be consumed: nothing reads it, and it holds back its siblings
 */
export function explain<T>(
  this: Stream<T>,
  options?: ExplainOptions & { format?: 'text' | 'mermaid' },
): string;
export function explain<T>(this: Stream<T>, options: { format: 'json' }): Explanation;
export function explain<T>(this: Stream<T>, options: ExplainOptions): string | Explanation;
export function explain<T>(this: Stream<T>, options: ExplainOptions = {}): string | Explanation {
  checkOptions('explain', options, ['format']);
  const { format = 'text' } = options;
  const isKnown = ['text', 'json', 'mermaid'].includes(format);
  check(isKnown, 'explain', 'format', "one of 'text', 'json', 'mermaid'", format);
  const network = networkOf(this._channel);
  const listing = monitorOf(this._channel)?.listing() ?? listingOf(network);
  const explanation = {
    ...listing.summary,
    stages: listing.stages,
    cause: causeOf(this._channel, network, namerOf(listing)),
  };
  if (format === 'json') return explanation;
  return format === 'text' ? asText(explanation) : asMermaid(explanation);
}

/** Names a stream, with its number if the list has others that look the same. */
function namerOf(listing: Listing): (channel: Channel) => string {
  const counts = new Map<string, number>();
  const titles = listing.stages.map(titleOf);
  for (const title of titles) counts.set(title, (counts.get(title) ?? 0) + 1);
  return (channel) => {
    const id = listing.idOf(channel);
    const isAmbiguous = id !== undefined && counts.get(titles[id] as string) !== 1;
    return streamNameOf(channel) + (isAmbiguous ? ` #${id}` : '');
  };
}
