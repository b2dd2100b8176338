// An API on this machine that approves batches of entries. It is overloaded now and then, fails now and then, and
// always refuses a batch that has a negative amount.
const { once } = require('node:events');
const { mkdtempSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { json } = require('node:stream/consumers');

/** The server emits `answer` with each batch and its status. While `outage` is set, that is every answer. */
async function startApi() {
  const api = { outage: undefined };
  let calls = 0;
  const answer = (entries) => {
    if (api.outage !== undefined) return api.outage;
    if (++calls % 100 === 0) return [429, 'Too many calls', { 'retry-after': '1' }];
    if (calls % 23 === 0) return [500, 'Something went wrong'];
    return entries.some(({ cents }) => cents < 0) ? [422, 'An amount is negative'] : [200, 'Approved'];
  };
  const server = createServer(async (request, response) => {
    try {
      const entries = await json(request);
      const [status, text, headers] = answer(entries);
      server.emit('answer', entries, status);
      response.writeHead(status, headers).end(text);
    } catch (error) {
      response.writeHead(400).end(error.message);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(api, { server, url: `http://127.0.0.1:${server.address().port}/approvals` });
}

/** CSV with the ids from 1 to `count`. Some amounts are bad: for the API, for the parser, or for the database. */
function sampleOf(count) {
  const centsOf = (id) => (id % 97 === 0 ? -id : id % 151 === 0 ? 'lots' : id % 211 === 0 ? 2 ** 40 : id);
  const rowOf = (id) => `${id},account-${(id * id) % 29},${centsOf(id)}\n`;
  return `id,account,cents\n${Array.from({ length: count }, (_unused, index) => rowOf(index + 1)).join('')}`;
}

async function main() {
  const file = path.join(mkdtempSync(path.join(tmpdir(), 'strath-import-')), 'entries.csv');
  writeFileSync(file, sampleOf(10_000));
  const { url } = await startApi();
  console.log(`In another terminal, run: node examples/import ${url} ${file}`);
}

if (require.main === module) main();

module.exports = { sampleOf, startApi };
