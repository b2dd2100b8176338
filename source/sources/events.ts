import { originOfCall } from '../core/fault';
import type { Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { Stage } from '../core/stage';
import { Stream } from '../stream/stream';
import { writeTo } from '../stream/writer';
import { check } from '../support/arguments';
import { attempt } from '../support/errors';
import { toMapper } from './mapping-hint';
import type { MappingHint } from './types';

type Listener = (...parameters: unknown[]) => void;
type Target = Record<string, ((event: string | symbol, listener: Listener) => unknown) | undefined>;

/** A stream of an emitter's or an `EventTarget`'s events, from now on. Unread ones wait without bound. */
export function fromEvents<T>(
  event: string | symbol,
  target: unknown,
  hint: MappingHint | undefined,
): Stream<T> {
  // An emitter may be a function, such as an Express application.
  const { on, addEventListener } = Object(target) as Target;
  const isTarget = typeof on === 'function' || typeof addEventListener === 'function';
  check(
    isTarget,
    '_',
    `the argument after the event name ${JSON.stringify(String(event))}`,
    'an emitter or an EventTarget',
    target,
  );
  const mapper = toMapper(hint);
  const source = new ListeningSource<T>(event, target as Target, function listener(
    this: unknown,
    ...parameters
  ) {
    if (source.output.finished) return;
    let value;
    try {
      value = mapper === undefined ? parameters[0] : mapper.apply(this, parameters);
    } catch (error) {
      source.output.fail(error, originOfCall(parameters));
      return;
    }
    writeTo(stream, value as T);
  });
  const stream = new Stream(source);
  source.produce();
  return stream;
}

export class ListeningSource<T> extends Stage<T> implements Resource {
  private isListening = false;

  constructor(
    private readonly event: string | symbol,
    private readonly target: Target,
    private readonly listener: Listener,
  ) {
    super('events');
    this.output.own(this);
  }

  override produce(): void {
    if (this.isListening) return;
    this.isListening = true;
    this.call(['on', 'addEventListener']);
  }

  close(): void {
    this.suspend();
  }

  suspend(): void {
    if (!this.isListening) return;
    attempt(() => {
      const names =
        this.target.on === undefined ? ['removeEventListener'] : ['removeListener', 'off', 'unbind'];
      this.isListening = !this.call(names);
    });
  }

  override describe(): Description {
    return { waitingFor: `to emit ${String(this.event)}` };
  }

  /** Calls the first of these methods that the target has, and says whether there was one. */
  private call(names: string[]): boolean {
    const method = names.map((name) => this.target[name]).find((found) => typeof found === 'function');
    method?.call(this.target, this.event, this.listener);
    return method !== undefined;
  }
}
