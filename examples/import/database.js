// The import's database. The rows and the job's state are committed together, so neither is ever ahead.
const { existsSync } = require('node:fs');
const { rename, rm } = require('node:fs/promises');

/** `position` shows the order in which the entries came. */
const TABLES = [
  'entries (id int primary key, account text not null, cents int not null, position serial)',
  'jobs (name text primary key, state text not null)',
];
const INSERT = `insert into entries (id, account, cents) select * from unnest($1::int[], $2::text[], $3::int[])`;
const SAVE = 'insert into jobs values ($1, $2) on conflict (name) do update set state = $2';

/** Whether the database has refused a row's data. Any other error, such as a lost connection, is no row's fault. */
const isBadData = ({ code }) => /^2[23]\w{3}$/.test(code);

/** A PostgreSQL server if `place` is its URL, and otherwise a folder of PGlite's, which is for one process at a time. */
async function connect(place) {
  if (/^postgres(ql)?:/.test(place)) {
    const client = new (require('pg').Client)(place);
    // A lost connection also fails the next query, which is where the job hears of it.
    await client.on('error', () => {}).connect();
    return { query: (text, values) => client.query(text, values), close: () => client.end() };
  }
  const { PGlite } = require('@electric-sql/pglite');
  if (!existsSync(place)) {
    // By way of a second folder, so that a kill cannot leave half a database.
    await rm(`${place}.new`, { recursive: true, force: true });
    await (await PGlite.create(`${place}.new`)).close();
    await rename(`${place}.new`, place);
  }
  return PGlite.create(place);
}

/** A store for `resumable`, and an `insert` that writes in the transaction which the next save commits. */
function openJob(database, name) {
  const store = {
    async load() {
      // Waits for any other run of this job, be it a killed one whose last commit is still on its way.
      await database.query('select pg_advisory_lock(hashtext($1))', [name]);
      for (const table of TABLES) await database.query(`create table if not exists ${table}`);
      await database.query('begin');
      const { rows } = await database.query('select state from jobs where name = $1', [name]);
      return rows[0]?.state;
    },
    async save(state) {
      await database.query(SAVE, [name, state]);
      await database.query('commit and chain');
    },
  };

  /** One call at a time, as they share a transaction. Without the savepoint, a bad row would spoil all of that. */
  async function insert(entries) {
    const columns = ['id', 'account', 'cents'].map((column) => entries.map((entry) => entry[column]));
    await database.query('savepoint batch');
    try {
      await database.query(INSERT, columns);
    } catch (error) {
      if (!isBadData(error)) throw error;
      await database.query('rollback to savepoint batch');
      await database.query('release savepoint batch');
      throw error;
    }
    await database.query('release savepoint batch');
  }

  return { store, insert };
}

module.exports = { connect, isBadData, openJob };
