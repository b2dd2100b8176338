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
