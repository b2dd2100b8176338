// Makes a job from a seed. What it writes depends neither on timing nor on where a batch is cut.
const path = require('node:path');

function randomOf(seed) {
  let state = seed;
  return (count) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % count;
  };
}

const turn = () => new Promise((resolve) => setImmediate(resolve));
const mix = (numbers) => numbers.reduce((hash, number) => (hash * 31 + number) % 997, 7);
const ascending = (a, b) => a - b;

/** Each takes a stream of whole numbers, and gives one. */
const PARTS = {
  map: (stream) => stream.map((number) => (number * 7 + 3) % 101),
  filter: (stream) => stream.filter((number) => number % 5 !== 0),
  scan: (stream) => stream.scan(1, (total, number) => (total + number) % 89),
  scan1: (stream) => stream.scan1((total, number) => (total * 3 + number) % 83),
  uniq: (stream) => stream.uniq(),
  uniqOn: (stream) => stream.uniqOn((number) => number % 11, { max: 4 }),
  uniqBy: (stream) => stream.uniqBy((a, b) => a % 50 === b % 50),
  dedupe: (stream) => stream.map((number) => number % 3).dedupe(),
  withIndex: (stream) => stream.withIndex().map(mix),
  take: (stream, { size }) => stream.take(size * 7),
  takeWhile: (stream) => stream.takeWhile((number) => number % 37 !== 36),
  drop: (stream, { size }) => stream.drop(size),
  dropWhile: (stream) => stream.dropWhile((number) => number % 7 !== 0),
  prepend: (stream) => stream.prepend(55),
  append: (stream) => stream.append(66),
  concat: (stream, { _ }) => stream.concat(_.defer(() => _([1, 2, 2]).uniq().mapAsync(later))),
  otherwise: (stream) => stream.otherwise([77]),
  intersperse: (stream) => stream.intersperse(9),
  peek: (stream, { size }) => stream.peek(size, () => {}),
  window: (stream, { size }) => stream.window(size + 1, { step: size }).map(mix),
  batchBy: (stream) => stream.batchBy((number) => number % 2).map(mix),
  batch: (stream, { size }) => stream.batch(size).mapAsync(later).sequence(),
  buffer: (stream, { size }) => stream.buffer(size),
  sortWithin: (stream, { size }) => stream.sortWithin(size, ascending),
  sortBy: (stream) => stream.sortBy(ascending),
  sum: (stream) => stream.sum(),
  findIndex: (stream) => stream.findIndex((number) => number % 29 === 28).map(Math.abs),
  reduceBy: (stream) => stream.reduceBy(lastDigit, () => [], pushed).map(([key, all]) => key + mix(all)),
  group: (stream) => stream.group(lastDigit).flatMap((groups) => Object.values(groups).map(mix)),
  windowByTime: (stream, { size }) => timed(stream, { size: size * 2, step: size }),
  sessions: (stream, { size }) => timed(stream, { gap: size + 2 }),
  serial: (stream) => stream.mapAsync((number, { index }) => later(number + index)),
  concurrent: (stream, { size }) => stream.mapAsync(later, { concurrency: size + 1 }),
  mapBatches: (stream, { size }) => stream.mapBatches((numbers) => later(numbers.map(lastDigit)), { size }),
  expand: (stream) =>
    stream.expand((number, { add }) => (add(number >> 1), later(number)), { unique: Number }).sum(),
  inner: (stream, { _ }) => stream.flatMap((number) => _([number, 4, 4]).uniq().mapAsync(later)),
  parallel: (stream, { _, size }) => stream.map((number) => _(later(number))).parallel(size),
  pipeline: (stream, { _ }) => stream.through(_.pipeline(_.drop(1), PARTS.scan)),
  rejects(stream, { job, file }) {
    const { write } = job;
    const checked = stream.assert((number) => number % 6 !== 0);
    return checked.deadLetter(({ value }) => write(file(), `${value}\n`), { max: 1e6 });
  },
  ownState(stream, { job, name }) {
    const state = job.state(name, { seen: new Map(), total: 0n });
    return stream.map((number) => {
      state.total += BigInt(number);
      state.seen.set(number % 4, new Date(number + Number(state.seen.get(number % 4) ?? 0)));
      return (Number(state.total) + Number(state.seen.get(number % 4))) % 97;
    });
  },
  fileForEachKey(stream, { job, file }) {
    return stream.tap((number) => void job.write(file(number % 13), Buffer.from([number % 256, 10])));
  },
  // The order in which branches come together depends on timing, so only their sum goes on.
  forks: (stream, tools) => joined([stream.fork(), stream.fork()], tools),
  observer: (stream, tools) => joined([stream.observe(), stream], tools),
  partition: (stream, tools) => joined(stream.partition(isEven), tools),
  demux(stream, { job, file }) {
    const write = ([key, lane]) => lane.tapAsync((number) => job.write(file(key), `${number}\n`).then(turn));
    return stream.demux(lastDigit).map(write).merge().sum();
  },
};

// After a part that reads ahead, how much has been read when another finishes early depends on timing.
const READS_AHEAD = /batch$|buffer|concurrent|mapBatches|expand|parallel/;
const FINISHES_EARLY = /take|findIndex/;

const isEven = (number) => number % 2 === 0;
const lastDigit = (number) => number % 10;
const pushed = (all, number) => (all.push(number), all);

async function later(value) {
  for (let turns = Number(value) % 3; turns > 0; turns--) await turn();
  return value;
}

function timed(stream, options) {
  return stream
    .withIndex()
    .windowByTime({ ...options, time: ([index]) => index, key: ([, number]) => number % 3, lateness: 1 })
    .map(({ start, values }) => Math.abs(start) + mix(values.flat()));
}

function joined(branches, { _, job, file, grow }) {
  const written = branches.map((branch, index) =>
    grow(branch).tap((number) => void job.write(file(index), `${number}\n`)),
  );
  return _(written).merge().sum();
}

/** The options of `resumable`, but for the store. `tick` is called at each item that the source gives. */
function randomJob({ _, formats }, seed, folder, tick = () => {}) {
  const random = randomOf(seed);
  const rows = Array.from({ length: 20 + random(60) }, (_zero, id) => ({ id, number: random(100) }));
  const [isAsync, hasAfter, every, interval] = [random(2), random(3) === 0, 1 + random(9), random(3) && 1000];
  const plan = [];

  const from = (start) => {
    const copies = _(rows.slice(start)).map((row) => (tick(), { ...row }));
    const checked = copies.assert(({ id }) => id % 17 !== 5);
    return isAsync ? checked.mapAsync(async (row) => (await later(row.number), row)) : checked;
  };

  const steps = (source, job) => {
    const pick = randomOf(seed + 1);
    const names = Object.keys(PARTS);
    plan.length = 0;
    const grow = (start, depth) => {
      let stream = start;
      for (let left = pick(depth === 0 ? 5 : 3) + (depth === 0 ? 1 : 0); left > 0; left--) {
        const picked = names[pick(depth < 2 ? names.length : names.indexOf('forks'))];
        const isUnsteady = FINISHES_EARLY.test(picked) && plan.some((earlier) => READS_AHEAD.test(earlier));
        const part = isUnsteady ? 'map' : picked;
        const name = `${plan.length}-${part}`;
        const file = (key = '') => path.join(folder, `${name}${key}.out`);
        plan.push('>'.repeat(depth) + part);
        const tools = { _, job, name, file, size: 1 + pick(4), grow: (branch) => grow(branch, depth + 1) };
        stream = PARTS[part](stream, tools);
      }
      return stream;
    };
    const result = path.join(folder, 'result.out');
    void job.write(result, 'made by steps\n');
    const numbers = source
      .deadLetter(({ value }) => job.write(path.join(folder, 'source.out'), `${value.id}\n`))
      // The steps may change what the source gave.
      .map((row) => ((row.id = -1), row.number));
    const format = [formats.formatCsv, formats.formatJsonArray, formats.formatJsonLines][pick(3)];
    return grow(numbers, 0)
      .map((number) => ({ number, text: 'é😀' }))
      .through(format())
      .tapAsync((text) => job.write(result, text));
  };

  const after = hasAfter ? ({ id }) => from(id + 1) : undefined;
  return { options: { source: () => from(0), after, steps, every, interval }, plan };
}

module.exports = { randomJob, randomOf };
