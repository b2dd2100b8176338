// Price feeds merged by time, with a moving average for each instrument, forked to a rule and a report.
//
//   npm run example examples/trading
import _ from 'strath';
import { feed, type Tick } from './feeds';

interface Quote extends Tick {
  average: number;
}

const SPAN = 5;
const byTime = (a: Tick, b: Tick): number => a.time - b.time;

/** Adds the average of the last few prices of one instrument. */
function withAverage(ticks: _.Stream<Tick>): _.Stream<Quote> {
  return ticks.window(SPAN).map((recent) => ({
    ...(recent.at(-1) as Tick),
    average: recent.reduce((sum, { price }) => sum + price, 0) / SPAN,
  }));
}

/** Buys when a price rises through its average, and sells when it falls through it. */
function orders(quotes: _.Stream<Quote>): _.Stream<string> {
  return quotes
    .window(2)
    .map((pair) => pair as [Quote, Quote])
    .filter(([before, now]) => before.price > before.average !== now.price > now.average)
    .map(
      ([, { time, instrument, price, average }]) =>
        `${time} s: ${price > average ? 'buy' : 'sell'} ${instrument} at ${price.toFixed(2)}`,
    );
}

/** Runs `step` on each instrument's values apart, and merges the results as they come. */
function perInstrument<T extends Tick, U>(step: (values: _.Stream<T>) => _.Stream<U>) {
  return (all: _.Stream<T>): _.Stream<U> =>
    all
      .demux('instrument')
      .map(([, own]) => step(own))
      .merge();
}

async function main(): Promise<void> {
  const quotes = _([feed('GOLD', 7, 2400), feed('OIL', 11, 80), feed('WHEAT', 5, 6)])
    .mergeSorted(byTime)
    .through(perInstrument(withAverage));

  const [, highs] = await Promise.all([
    quotes
      .fork()
      .through(perInstrument(orders))
      .forEach((order) => {
        console.log(order);
      }),
    quotes
      .fork()
      .reduceBy(
        'instrument',
        () => 0,
        (high, { average }) => Math.max(high, average),
      )
      .toArray(),
  ]);
  for (const [instrument, high] of highs) console.log(`${instrument}: highest average ${high.toFixed(2)}`);
}

void main();
