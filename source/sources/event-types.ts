/** An `EventTarget` that is no emitter. Of something that is both, `_()` uses `on`, whose events differ. */
export interface PlainEventTarget {
  addEventListener(event: never, listener: () => void): unknown;
  on?: never;
}

/** The type of a target's event: what its `on…` property takes, as `onclick` takes a `MouseEvent`, or `Event`. */
export type EventOf<Target, Name extends string> = `on${Name}` extends keyof Target
  ? NonNullable<Target[`on${Name}`]> extends (event: infer Given) => unknown
    ? Exclude<Given, string>
    : unknown
  : Target extends { dispatchEvent(event: infer Given): unknown }
    ? Given
    : unknown;
