// Imports a CSV file into a database, in batches that an unreliable API must first approve. Kill it at any point and
// start it again: each row ends up once, in the database or in FILE.rejects. If the API or the database is down, it
// stops, and sets no good row aside. SIGTERM and Ctrl-C stop it gracefully, so that the API is asked nothing twice.
//
//   npm run example examples/import/api.js             (prints the next command)
//   node examples/import URL FILE [DATABASE]
//
// DATABASE is the URL of a PostgreSQL server, or a folder for PGlite: FILE.database by default.
const { createReadStream } = require('node:fs');
const path = require('node:path');
const _ = require('strath');
const { parseCsv } = require('strath/formats');
const { resumable } = require('strath/node');
const { retryAfterOf } = require('../retry-after');
const { connect, isBadData, openJob } = require('./database');

const [url, file, place = `${file}.database`] = process.argv.slice(2);

/** If the API asks for a longer wait than this, the job stops, to be run again later. */
const LONGEST_WAIT = 60_000;

// The API takes 40 calls in 100 ms. The 8 in flight may arrive late, together with the next ones.
const limiter = _.limiter({ concurrency: 8, rate: { count: 32, per: 100 } });

const retry = {
  attempts: 6,
  // With no status, the connection has failed or the call has timed out.
  when: ({ status = 500, retryAfter = 0 }) => (status === 429 || status >= 500) && retryAfter <= LONGEST_WAIT,
  delay({ status, retryAfter }, attempt) {
    const wait = retryAfter ?? 50 * 2 ** attempt;
    if (status === 429) limiter.pause(wait);
    return wait;
  },
};

/** The API refuses a whole batch for one bad entry. To ask changes nothing, so it may be asked again after a crash. */
async function approve(entries, { signal }) {
  const headers = { 'content-type': 'application/json', 'user-agent': `import/${process.pid}` };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(entries), signal });
  const reason = await response.text();
  if (response.ok) return;
  const details = { status: response.status, retryAfter: retryAfterOf(response.headers) };
  throw Object.assign(new Error(`The API answered ${response.status}: ${reason}`), details);
}

const isRefusal = ({ status }) => status === 422;

/** Any other failure is an outage. It is passed on, and ends the job with no further save. */
const isBadRow = ({ error, stage }) => stage === 'parseCsv' || isRefusal(error) || isBadData(error);

function importInto(database, stop) {
  const { store, insert } = openJob(database, path.resolve(file));
  const steps = (entries, job) => {
    const reject = ({ value, error }) =>
      job.write(path.resolve(`${file}.rejects`), `${JSON.stringify({ value, reason: error.message })}\n`);
    return (
      entries
        .mapBatches(approve, { size: 20, isolate: isRefusal, limiter, retry, timeout: 30_000 })
        .mapBatches(insert, { size: 100, within: 100, isolate: isBadData })
        // So many bad rows in a row are more likely the fault of the file or of the API.
        .deadLetter(reject, { when: isBadRow, maxInARow: 100 })
    );
  };
  const source = () =>
    _(createReadStream(file)).through(parseCsv({ convert: { id: 'integer', cents: 'integer' } }));
  return resumable({ store, source, steps, stop, every: 200 });
}

async function main() {
  if (file === undefined) throw new Error('Usage: node examples/import URL FILE [DATABASE]');
  const shutdown = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => shutdown.abort());
  const database = await connect(place);
  try {
    const count = await importInto(database, shutdown.signal).count().toPromise();
    console.log(`Imported ${count} entries${shutdown.signal.aborted ? ', and stopped' : ''}`);
  } finally {
    // What has been written since the last save is rolled back.
    await database.close();
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
