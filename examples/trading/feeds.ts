import _ from 'strath';

export interface Tick {
  instrument: string;
  /** In seconds from the opening. */
  time: number;
  price: number;
}

/** A made-up feed, the same in every run: a price that swings, with a tick every so many seconds. */
export function feed(instrument: string, every: number, base: number): _.Stream<Tick> {
  return _.range(every, 600, { step: every }).mapAsync((time) =>
    Promise.resolve({ instrument, time, price: base * (1 + Math.sin((time * every) / 500) / 20) }),
  );
}
