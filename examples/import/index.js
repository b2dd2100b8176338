// Imports a CSV file through an API that fails now and then. Kill it at any point and start it again: it goes
// on from its last checkpoint. SIGTERM and Ctrl-C stop it gracefully, so that nothing is sent twice.
//
//   npm run build && node examples/import/api.js       (prints the next command)
//   node examples/import URL FILE
const { createReadStream, existsSync, readFileSync } = require('node:fs');
const { appendFile, rename, writeFile } = require('node:fs/promises');
const _ = require('strath');
const { parseCsv } = require('strath/formats');

const [url, file] = process.argv.slice(2);
const [cursorFile, rejectsFile] = [`${file}.cursor`, `${file}.rejects`];

// The API takes 40 calls in 100 ms. The 8 in flight may arrive late, together with the next ones.
const limiter = _.limiter({ concurrency: 8, rate: { count: 32, per: 100 } });

const retry = {
  attempts: 10,
  when: ({ status }) => status !== 422,
  delay({ retryAfter }, attempt) {
    if (retryAfter === undefined) return 5 * 2 ** attempt;
    limiter.pause(retryAfter);
    return retryAfter;
  },
};

/** The API ignores an id that it has, so it does no harm to send an entry again after a crash. */
async function send(entry, { signal }) {
  const headers = { 'user-agent': `import/${process.pid}` };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(entry), signal });
  const reason = await response.text();
  if (response.ok) return;
  const { status } = response;
  const retryAfter = status === 429 ? 1000 * Number(response.headers.get('retry-after')) : undefined;
  throw Object.assign(new Error(reason), { status, retryAfter });
}

function reject({ error, value, attempts }) {
  return appendFile(rejectsFile, `${JSON.stringify({ value, reason: error.message, attempts })}\n`);
}

/** By way of a second file, so that a kill cannot leave half a cursor. */
async function saveCursor({ id }) {
  await writeFile(`${cursorFile}.new`, String(id));
  await rename(`${cursorFile}.new`, cursorFile);
}

async function main() {
  const shutdown = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => shutdown.abort());
  const cursor = existsSync(cursorFile) ? Number(readFileSync(cursorFile, 'utf8')) : 0;
  const count = await _(createReadStream(file))
    .through(parseCsv({ convert: { id: Number, cents: Number } }))
    .dropWhile(({ id }) => id <= cursor)
    .takeUntil(shutdown.signal)
    .checkpoint(
      (entries) =>
        entries
          .tapAsync(send, { key: 'account', ordered: false, limiter, retry })
          .deadLetter(reject, { max: 100 }),
      saveCursor,
      { every: 10 },
    )
    .count()
    .toPromise();
  console.log(`Imported ${count} entries after id ${cursor}`);
}

main();
