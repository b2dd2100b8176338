// Sums up a gzipped CSV of bird strikes by state, as JSON lines, and lists the rows that it rejects.
//
//   node scripts/install.js checks
//   gzip < node_modules/vega-datasets/data/birdstrikes.csv > strikes.csv.gz
//   npm run example examples/strikes strikes.csv.gz
//
// The data is from the US Federal Aviation Administration's wildlife strike database, by way of vega-datasets.
import { createReadStream } from 'node:fs';
import { createGunzip } from 'node:zlib';
import _ from 'strath';
import { formatJsonLines, parseCsv } from 'strath/formats';

const [STATE, SPEED, COST] = ['Origin State', 'Speed IAS in knots', 'Cost Total $'] as const;

function toNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text))) throw new Error('it is no number');
  return Number(text);
}

function summarize(file: string): Promise<void> {
  return _(createReadStream(file))
    .through(createGunzip())
    .through(parseCsv({ convert: { [SPEED]: toNumber, [COST]: toNumber } }))
    .errors((error, push) => {
      // A bad row is listed. Anything else, such as an archive that is cut short, stops the run.
      if (error.code === 'STRATH_INVALID_CSV') console.error(`Rejected: ${error.message}`);
      else push(error);
    })
    .reduceBy(
      STATE,
      () => ({ strikes: 0, cost: 0, topSpeed: 0 }),
      ({ strikes, cost, topSpeed }, row) => ({
        strikes: strikes + 1,
        cost: cost + row[COST],
        topSpeed: Math.max(topSpeed, row[SPEED]),
      }),
    )
    .map(([state, totals]) => ({ state, ...totals }))
    .sortBy((a, b) => b.strikes - a.strikes)
    .through(formatJsonLines())
    .pipeTo(process.stdout);
}

summarize(process.argv[2] ?? 'strikes.csv.gz').catch((error: unknown) => {
  console.error((error as Error).message);
  process.exitCode = 1;
});
