// An API on this machine in front of a SQL database. It is overloaded now and then, fails now and then, and
// refuses a negative amount for good.
const { once } = require('node:events');
const { mkdtempSync, writeFileSync } = require('node:fs');
const { createServer } = require('node:http');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { json } = require('node:stream/consumers');
const { PGlite } = require('@electric-sql/pglite');

/** `position` shows the order in which the entries came. */
const TABLE = 'create table entries (id int primary key, account text, cents int, position serial)';
const INSERT = 'insert into entries (id, account, cents) values ($1, $2, $3) on conflict do nothing';

/** The server emits `answer` with each entry and its status. */
async function startApi() {
  const database = await PGlite.create();
  await database.exec(TABLE);
  let calls = 0;
  const answer = async ({ id, account, cents }) => {
    if (++calls % 500 === 0) return [429, 'Too many calls', { 'retry-after': '1' }];
    if (calls % 23 === 0) return [500, 'Something went wrong'];
    if (cents < 0) return [422, 'The amount is negative'];
    await database.query(INSERT, [id, account, cents]);
    return [201, 'Stored'];
  };
  const server = createServer(async (request, response) => {
    try {
      const entry = await json(request);
      const [status, text, headers] = await answer(entry);
      server.emit('answer', entry, status);
      response.writeHead(status, headers).end(text);
    } catch (error) {
      response.writeHead(400).end(error.message);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { database, server, url: `http://127.0.0.1:${server.address().port}/entries` };
}

/** CSV with the ids from 1 to `count`, of which every 37th has a negative amount. */
function sampleOf(count) {
  const rowOf = (id) => `${id},account-${(id * id) % 29},${id % 37 === 0 ? -id : id}\n`;
  return `id,account,cents\n${Array.from({ length: count }, (_unused, index) => rowOf(index + 1)).join('')}`;
}

async function main() {
  const file = path.join(mkdtempSync(path.join(tmpdir(), 'strath-import-')), 'entries.csv');
  writeFileSync(file, sampleOf(3000));
  const { url } = await startApi();
  console.log(`In another terminal, run: node examples/import ${url} ${file}`);
}

if (require.main === module) main();

module.exports = { sampleOf, startApi };
