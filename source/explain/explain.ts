import { labels } from '../core/names';
import type { Stream } from '../stream/stream';
import { check, checkOptions } from '../support/arguments';
import { causeOf } from './cause';
import { networkOf, stagesOf } from './graph';
import { asMermaid, asText, type Explanation } from './render';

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
  labels.set(this._channel.producer, label);
  return this;
}

/**
 * Describes the streams that are connected to this one, and says what it is waiting for.
 *
 * Each stream and consumer is listed with its state and the number of items that wait in it. Calling
 * `explain` changes nothing. The wording is for people, and may change. [Debugging](../guide/debugging.md)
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
  const explanation = { stages: stagesOf(network), cause: causeOf(this._channel, network) };
  if (format === 'json') return explanation;
  return format === 'text' ? asText(explanation) : asMermaid(explanation);
}
