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
 * Gives the stream a label, which `explain` and the library's errors about the stream show, and gives
 * the same stream.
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
 * Draws every stream and consumer that is connected to this one, each with its state and backlog, and
 * says what this one is waiting for. It changes nothing. The wording is for people, and may change.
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
