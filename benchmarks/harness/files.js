// The files that the text and format workloads read.
const { once } = require('node:events');
const { closeSync, mkdtempSync, openSync, rmSync, writeSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');

const CITIES = ['Lisbon', 'Zürich', 'Osaka', 'Denver', 'São Paulo', 'Nairobi', 'Oslo'];

/** A row that is the same in every run. One note in ten needs quotes in CSV. */
const rowOf = (id) => ({
  id,
  customer: `customer-${(id * 7919) % 100_003}`,
  city: CITIES[id % CITIES.length],
  date: `2024-0${(id % 9) + 1}-1${id % 10}`,
  cents: 100 + ((id * 7919) % 9900),
  note: id % 10 === 0 ? 'ring twice, then say "parcel"' : 'leave at the door',
});

const toField = (value) => (/[",]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);

const toQuotedField = (value) => `"${String(value).replaceAll('"', '""')}"`;

const HEADER = 'id,customer,city,date,cents,note\n';

const FORMATS = {
  csv: [HEADER, (row) => Object.values(row).map(toField).join(), '\n', '\n'],
  'quoted.csv': [HEADER, (row) => Object.values(row).map(toQuotedField).join(), '\n', '\n'],
  jsonl: ['', JSON.stringify, '\n', '\n'],
  json: ['[', JSON.stringify, ',', ']'],
};

/** Writes a temporary file of a little over so many megabytes, and gives its path and number of rows. */
function writeRows(format, megabytes) {
  const [opening, toText, separator, closing] = FORMATS[format];
  const file = path.join(mkdtempSync(path.join(tmpdir(), 'strath-')), `rows.${format}`);
  const descriptor = openSync(file, 'w');
  let rows = 0;
  for (let size = 0; size < megabytes * 1e6;) {
    const start = rows === 0 ? opening : separator;
    size += writeSync(
      descriptor,
      start + Array.from({ length: 1000 }, () => toText(rowOf(rows++))).join(separator),
    );
  }
  writeSync(descriptor, closing);
  closeSync(descriptor);
  return { file, rows };
}

const removeRows = ({ file }) => rmSync(path.dirname(file), { recursive: true });

/** Folds what an emitter gives, from 0, and gives a promise of the result. */
async function foldEvents(emitter, fold, event = 'data', lastEvent = 'end') {
  let total = 0;
  emitter.on(event, (value) => (total = fold(total, value)));
  await once(emitter, lastEvent);
  return total;
}

const addCents = (total, row) => total + Number(row.cents);

module.exports = { addCents, foldEvents, removeRows, writeRows };
