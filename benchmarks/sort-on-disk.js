// Sorts 1 GB of JSON lines by a field under a 256 MB heap, with GNU sort beside it:
// node benchmarks/sort-on-disk.js [megabytes]
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { createReadStream, createWriteStream, rmSync } = require('node:fs');
const { pipeline } = require('node:stream/promises');
const { ask } = require('./harness/contest');
const { removeRows, writeRows } = require('./harness/files');

const HEAP = 256;

const byCustomer = ({ customer: a }, { customer: b }) => (a < b ? -1 : a > b ? 1 : 0);

async function sortWithStrath({ file, sorted }) {
  const _ = require('..');
  const { parseJsonLines } = require('../dist/formats');
  const { sortOnDisk } = require('../dist/node');
  const start = performance.now();
  const text = _(createReadStream(file))
    .through(parseJsonLines())
    .through(sortOnDisk(byCustomer))
    .batch(500)
    .map((rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  await pipeline(text, createWriteStream(sorted));
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const seconds = (performance.now() - start) / 1000;
  process.send({ seconds, cpu: (userCPUTime + systemCPUTime) / 1e6, peak: maxRSS / 1000 }, () =>
    process.exit(),
  );
}

/** It compares the bytes between two quotes, and parses nothing. It has as much memory for a run, and one thread. */
function sortWithGnu({ file, sorted }) {
  const flags = [
    '--stable',
    '--field-separator="',
    '--key=6,6',
    '--buffer-size=64M',
    '--parallel=1',
    `--output=${sorted}`,
  ];
  const env = { ...process.env, LC_ALL: 'C', TIMEFORMAT: '%R %U %S' };
  const { status, stderr } = spawnSync('bash', ['-c', 'time sort "$@"', 'sort', ...flags, file], {
    env,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`GNU sort failed: ${stderr}`);
  const [seconds, user, system] = stderr.split(' ').map(Number);
  return { seconds, cpu: user + system };
}

async function takeHash(file) {
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  rmSync(file);
  return hash.digest('hex');
}

async function main(megabytes) {
  const input = writeRows('jsonl', megabytes);
  const files = { file: input.file, sorted: `${input.file}.sorted` };
  const show = ({ seconds, cpu }) => `${seconds.toFixed(1)} s, ${cpu.toFixed(1)} s of CPU`;
  try {
    const gnu = sortWithGnu(files);
    const expected = await takeHash(files.sorted);
    const strath = await ask(__filename, files, [`--max-old-space-size=${HEAP}`]);
    if ((await takeHash(files.sorted)) !== expected) throw new Error('The two outputs differ');
    console.log(`${megabytes} MB, ${input.rows} rows, the same bytes from both`);
    console.log(`GNU sort: ${show(gnu)}`);
    console.log(`sortOnDisk: ${show(strath)}, ${strath.peak.toFixed(0)} MB resident at most`);
    console.log(`${(strath.cpu / gnu.cpu).toFixed(1)} times GNU sort's CPU time`);
  } finally {
    removeRows(input);
  }
}

if (process.send) sortWithStrath(JSON.parse(process.argv[2]));
else main(Number(process.argv[2] ?? 1000));
