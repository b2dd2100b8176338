import { EventEmitter } from 'eventemitter3';
import { checkFunction } from '../support/arguments';
import { type EventName, throwUnheard } from './null-emitter';

/** A listener for one of a stream's events. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Node's listener type, which this must match
export type Listener = (...parameters: any[]) => void;
type Wrapped = Listener & { listener?: Listener };

/** Node's `errorMonitor`, once somebody has listened for it. It is known by its name, as Node may be absent. */
let errorMonitor: symbol | undefined;

const plain = EventEmitter.prototype as EventEmitter;

// eventemitter3 makes a listener table for every instance. Most streams never get a listener, so
// they share this empty one, and `add` gives them their own.
const LazyEmitter = function () {
  // Nothing to set up.
} as unknown as new () => Pick<EventEmitter, 'eventNames'>;
(LazyEmitter as { prototype: unknown }).prototype = new EventEmitter();

/** eventemitter3 with the rest of what Node's stream utilities expect of an emitter. */
export class Emitter extends LazyEmitter {
  declare private _maxListeners?: number;

  on(event: EventName, listener: Listener, context?: unknown): this {
    return this._add(event, listener, { context });
  }

  addListener(event: EventName, listener: Listener, context?: unknown): this {
    return this.on(event, listener, context);
  }

  once(event: EventName, listener: Listener, context?: unknown): this {
    return this._add(event, listener, { context, once: true });
  }

  prependListener(event: EventName, listener: Listener): this {
    return this._add(event, listener, { first: true });
  }

  prependOnceListener(event: EventName, listener: Listener): this {
    return this._add(event, listener, { first: true, once: true });
  }

  /** Removes the newest registration of the listener, as Node does. */
  removeListener(event: EventName, listener: Listener): this {
    const all: Wrapped[] = this.rawListeners(event);
    const index = all.findLastIndex((added) => isFor(added, listener));
    if (index === -1) return this;
    const [removed] = all.splice(index, 1);
    this._replace(event, all);
    this.emit('removeListener', event, removed?.listener ?? listener);
    return this;
  }

  off(event: EventName, listener: Listener): this {
    return this.removeListener(event, listener);
  }

  removeAllListeners(event?: EventName): this {
    for (const name of event === undefined ? this.eventNames() : [event]) {
      const removed = this.listeners(name);
      this._replace(name, []);
      for (const listener of removed) this.emit('removeListener', name, listener);
    }
    return this;
  }

  /** Calls the event's listeners. An `error` that has none is thrown. */
  emit(event: EventName, ...parameters: unknown[]): boolean {
    if (event === 'error' && errorMonitor !== undefined) plain.emit.call(this, errorMonitor, ...parameters);
    const isHeard = plain.emit.call(this, event, ...parameters);
    if (!isHeard && event === 'error') throwUnheard(parameters[0]);
    return isHeard;
  }

  listeners(event: EventName): Listener[] {
    return this.rawListeners(event).map((added: Wrapped) => added.listener ?? added);
  }

  rawListeners(event: EventName): Listener[] {
    return plain.listeners.call(this, event);
  }

  listenerCount(event: EventName, listener?: (...parameters: never[]) => void): number {
    if (typeof listener !== 'function') return plain.listenerCount.call(this, event);
    return this.rawListeners(event).filter((added) => isFor(added, listener)).length;
  }

  /** Only remembers the number: a stream never warns of its listeners. */
  setMaxListeners(count: number): this {
    this._maxListeners = count;
    return this;
  }

  getMaxListeners(): number {
    return this._maxListeners ?? Infinity;
  }

  /** @internal Called after a listener has been added. */
  protected _listenerAdded(_event: EventName): void {
    // For subclasses.
  }

  private _add(
    event: EventName,
    listener: Listener,
    { context, first, once }: { context?: unknown; first?: boolean; once?: boolean },
  ): this {
    checkFunction('on', 'listener', listener);
    if (typeof event === 'symbol' && event.description === 'events.errorMonitor') errorMonitor = event;
    if (!Object.hasOwn(this, '_events')) plain.removeAllListeners.call(this);
    this.emit('newListener', event, listener);
    let added: Wrapped = listener;
    if (once === true || context !== undefined) {
      let hasFired = false;
      const wrapper = (...parameters: unknown[]): void => {
        if (hasFired) return;
        hasFired = once === true;
        if (hasFired) this.removeListener(event, added);
        listener.apply(context ?? this, parameters);
      };
      added = Object.assign(wrapper, { listener });
    }
    if (first === true) this._replace(event, [added, ...this.rawListeners(event)]);
    else plain.on.call(this, event, added);
    this._listenerAdded(event);
    return this;
  }

  private _replace(event: EventName, listeners: Listener[]): void {
    if (this.listenerCount(event) > 0) plain.removeAllListeners.call(this, event);
    for (const listener of listeners) plain.on.call(this, event, listener);
  }
}

function isFor(added: Wrapped, listener: unknown): boolean {
  return added === listener || added.listener === listener;
}
