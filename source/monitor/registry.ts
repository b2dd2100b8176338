import type { Outcome } from '../core/meter';

// What lets `strath/opentelemetry` find the monitored streams, without keeping any of them alive.

/** The figures of a stage that only ever go up. `busy` is in milliseconds. */
export interface Totals {
  values: number;
  errors: number;
  retries: number;
  busy: number;
}

/** The name of a monitored stream, and the label or name of one of its stages. */
export interface Place {
  readonly stream: string;
  readonly stage: string;
}

export interface Observer {
  /** Takes what a stage has added to its totals since it last told. */
  grew(place: Place, growth: Totals, makesCalls: boolean): void;
  began(place: Place): ObservedCall;
}

/** One attempt at an async call. */
export interface ObservedCall {
  run(call: () => unknown): unknown;
  concluded(milliseconds: number, outcome: Outcome, error: unknown): void;
}

export interface Observed {
  readonly isOver: boolean;
  /** Tells the observers what has been added. */
  tell(): void;
  /** How many calls each stage that makes any has under way. */
  running(): [Place, number][];
}

export const observers = new Set<Observer>();

const monitors = new Set<WeakRef<Observed>>();
let limit = 64;

export function register(monitor: WeakRef<Observed>): void {
  if (monitors.size >= limit) limit = liveMonitors().length * 2 + 64;
  monitors.add(monitor);
}

/** The monitors of the streams that are not over. The others are forgotten, and have told all. */
export function liveMonitors(): Observed[] {
  return [...monitors].flatMap((reference) => {
    const monitor = reference.deref();
    if (monitor?.isOver === false) return [monitor];
    monitors.delete(reference);
    return [];
  });
}
