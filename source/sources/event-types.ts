/** An `EventTarget`, an emitter, or any other object with an `on` method. */
export type EventSource =
  | { on(event: never, listener: () => void): unknown }
  | { addEventListener(event: never, listener: () => void): unknown };

/** An `EventTarget` that is not also an emitter. If an object is both, `_()` listens with `on`. */
export interface PlainEventTarget {
  addEventListener(event: never, listener: () => void): unknown;
  on?: never;
}

/**
 * The type of a target's event, taken from its `on…` property: a `MouseEvent` for `onclick`. Otherwise
 * `Event`.
 */
export type EventOf<Target, Name extends string> = `on${Name}` extends keyof Target
  ? NonNullable<Target[`on${Name}`]> extends (event: infer Given) => unknown
    ? Exclude<Given, string>
    : unknown
  : Target extends { dispatchEvent(event: infer Given): unknown }
    ? Given
    : unknown;

/* eslint-disable @typescript-eslint/ban-ts-comment -- as in support/node-types.ts */
/** The map of a Node `EventEmitter<Map>`. Of a subclass, TypeScript finds the names but not the arguments. */
/** @ts-ignore */
export type EventMapOf<Target> = Target extends import('node:events').EventEmitter<infer Map> ? Map : unknown;

/** The arguments of an event of a typed `EventEmitter`. Where they are not known, `unknown[]`. */
export type ArgumentsOf<Target, Name> = Name extends keyof EventMapOf<Target>
  ? unknown extends EventMapOf<Target>[Name]
    ? unknown[]
    : EventMapOf<Target>[Name] extends infer Given extends unknown[]
      ? Given
      : unknown[]
  : unknown[];

/** The first argument of an event of a typed `EventEmitter`. Where that is not known, `unknown`. */
export type EmittedBy<Target, Name> = ArgumentsOf<Target, Name>[0];
