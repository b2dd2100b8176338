// A likely mistake gets one warning. It neither throws nor passes in silence.
import { functions, methods } from '../../source/assembly/generated/catalogue';
import * as bullmq from '../../source/bullmq';
import * as formats from '../../source/formats';
import * as node from '../../source/node';
import { _, boom, range, turn } from '../support';
import { edge, fateOf, objectPipe, rejectSoon, until } from '../support/edges';

edge('an async handler of errors that rejects is reported', async (t, warnings) => {
  const fate = await fateOf(_.fromError(new Error('bad row')).errors(rejectSoon).toArray());
  t.true(fate === boom || (await until(() => warnings.some((text) => /boom|promise/i.test(text)))));
});

const TESTING = [
  'filter',
  'reject',
  'find',
  'findIndex',
  'some',
  'every',
  'takeWhile',
  'dropWhile',
  'uniqBy',
  'pickBy',
  'partition',
] as const;

for (const name of TESTING) {
  edge(`a promise from the test of ${name} gives one warning`, async (t, warnings) => {
    const source = _(range(5).map((n) => ({ n }))) as unknown as Record<
      typeof name,
      (test: unknown) => _.Stream<unknown> | _.Stream<unknown>[]
    >;
    await Promise.all([source[name](async () => false)].flat().map((stream) => stream.done()));
    await turn();
    t.is(warnings.length, 1);
    t.regex(String(warnings), /promise/i);
  });
}

/** For each method: its values, the arguments that it takes, one that it does not, and what to use instead. */
const extraArguments = {
  sort: [[9, 10], [], (a: number, b: number) => a - b, 'sortBy'],
  uniq: [[{ id: 1 }, { id: 1 }], [], 'id', 'uniqOn'],
  dedupe: [[{ id: 1 }, { id: 1 }], [], 'id', 'batchBy'],
  merge: [[[1], [2]], [], 1, 'mergeWithLimit'],
  concat: [[1], [[2]], [3], 'once for each'],
  flatMap: [[1], [(n: number) => [n]], { concurrency: 2 }, 'mergeWithLimit'],
} as const;

for (const [name, [values, taken, extra, advice]] of Object.entries(extraArguments)) {
  edge(`an extra argument of ${name} gives one warning, and changes nothing`, async (t, warnings) => {
    type Method = (...parameters: unknown[]) => _.Stream<unknown>;
    const call = (...parameters: unknown[]) =>
      (_<unknown>(values) as unknown as Record<string, Method>)[name]?.(...parameters).toArray();
    const expected = await call(...taken);
    await (_ as unknown as Record<string, Method>)[name]?.(...taken, values, extra).done();
    await turn();
    t.deepEqual(warnings, [], 'a twin passes on only what its method takes');

    t.deepEqual([await call(...taken, extra), await call(...taken, extra)], [expected, expected]);
    await turn();
    t.is(warnings.length, 1);
    t.true(String(warnings).includes(advice));
  });
}

const same = async (value: unknown) => value;
const numbers = () => _([1]);
const words = () => _(['a']);

/** For each function: an option misspelt, what was meant, and a call with the options given. */
const misspellings: Record<string, [wrong: string, right: string, call: (options: object) => unknown]> = {
  mapAsync: ['concurency', 'concurrency', (options) => numbers().mapAsync(same, options)],
  'the retry of mapAsync': ['atempts', 'attempts', (retry) => numbers().mapAsync(same, { retry })],
  filterAsync: ['orderd', 'ordered', (options) => numbers().filterAsync(same, options)],
  tapAsync: ['timeOut', 'timeout', (options) => numbers().tapAsync(same, options)],
  reduceAsync: ['retries', 'retry', (options) => numbers().reduceAsync(0, same, options)],
  forEach: ['concurrent', 'concurrency', (options) => numbers().forEach(same, options)],
  toArray: ['singal', 'signal', (options) => numbers().toArray(options)],
  toPromise: ['signl', 'signal', (options) => numbers().toPromise(options)],
  done: ['signals', 'signal', (options) => numbers().done(options)],
  pipeTo: ['ends', 'end', (options) => numbers().pipeTo(objectPipe().resume(), options)],
  pipe: ['End', 'end', (options) => numbers().pipe(objectPipe(), options)],
  tee: ['endd', 'end', (options) => numbers().tee(objectPipe(), options)],
  buffer: ['overflw', 'overflow', (options) => numbers().buffer(1, options)],
  uniqOn: ['maxx', 'max', (options) => numbers().uniqOn(String, options)],
  window: ['steps', 'step', (options) => numbers().window(2, options)],
  assert: ['mesage', 'message', (options) => numbers().assert(Boolean, options)],
  progress: ['totl', 'total', (options) => numbers().progress(options)],
  explain: ['fromat', 'format', (options) => numbers().explain(options)],
  decode: ['encodng', 'encoding', (options) => words().decode(options)],
  lines: ['maxlength', 'maxLength', (options) => words().lines(options)],
  splitBytes: ['maxLenght', 'maxLength', (options) => words().splitBytes('\n', options)],
  replace: ['maxLen', 'maxLength', (options) => words().replace(/a/g, 'b', options)],
  match: ['max_length', 'maxLength', (options) => words().match(/a/g, options)],
  dropUntil: ['inclusiv', 'inclusive', (options) => words().dropUntil('a', options)],
  toNodeStream: ['objectmode', 'objectMode', (options) => numbers().toNodeStream(options)],
  toNodeTransform: ['objectmode', 'objectMode', (options) => _.pipeline().toNodeTransform(options)],
  '_.fromEvents': ['ends', 'end', (options) => _.fromEvents('ping', new EventTarget(), options)],
  mapBatches: ['sise', 'size', (options) => numbers().mapBatches(() => {}, options)],
  expand: ['uniq', 'unique', (options) => numbers().expand(same, options)],
  broadcast: ['replays', 'replay', (options) => numbers().broadcast(options)],
  demux: ['idel', 'idle', (options) => numbers().demux(String, options)],
  checkpoint: ['evry', 'every', (options) => numbers().checkpoint((steps) => steps, same, options)],
  deadLetter: ['maks', 'max', (options) => numbers().deadLetter(same, options)],
  joinSorted: ['typ', 'type', (options) => numbers().joinSorted([1], { key: String, ...options })],
  windowByTime: [
    'latenes',
    'lateness',
    (options) => numbers().windowByTime({ time: Number, size: 1, ...options }),
  ],
  '_.limiter': ['rates', 'rate', (options) => _.limiter(options)],
  'the rate of _.limiter': ['pre', 'per', (rate) => _.limiter({ rate: { count: 1, per: 1, ...rate } })],
  '_.range': ['stepp', 'step', (options) => _.range(0, 1, options)],
  '_.retry': ['dealy', 'delay', (options) => _.retry(numbers, options)],
  '_.unfold': ['timout', 'timeout', (options) => _.unfold(0, () => undefined, options)],
  parseCsv: ['delimeter', 'delimiter', formats.parseCsv],
  formatCsv: ['colums', 'columns', formats.formatCsv],
  parseJsonLines: ['encodings', 'encoding', formats.parseJsonLines],
  parseJsonArray: ['maxLengt', 'maxLength', formats.parseJsonArray],
  parseJsonValues: ['maxSize', 'maxLength', formats.parseJsonValues],
  parseSse: ['max', 'maxLength', formats.parseSse],
  formatJsonLines: ['bigInt', 'bigint', formats.formatJsonLines],
  formatJsonArray: ['bigInt', 'bigint', formats.formatJsonArray],
  formatJsonObject: ['bigInt', 'bigint', formats.formatJsonObject],
  sortOnDisk: ['maxbytes', 'maxBytes', (options) => node.sortOnDisk(() => 0, options)],
  resumable: [
    'evry',
    'every',
    (options) => node.resumable({ store: 'unread', source: () => [], steps: (all) => all, ...options }),
  ],
  exec: ['killTimout', 'killTimeout', (options) => node.exec('true', [], options)],
  mapThreads: ['thread', 'threads', (options) => node.mapThreads(__filename, options)],
  // Nothing connects until the step is read.
  distribute: [
    'maxInflight',
    'maxInFlight',
    (options) => bullmq.distribute('queue', { connection: { path: '/nonexistent' }, ...options }),
  ],
};

edge('every function that has a parameter for options is tried with an unknown one', (t) => {
  const all = {
    ...functions,
    ...formats,
    ...node,
    ...bullmq,
    ...Object.fromEntries(Object.entries(methods).map(([name, [method]]) => [name, method])),
  };
  const untried = Object.entries(all)
    .filter(([, value]) => /^function \w+\([^)]*\boptions\b/.test(String(value)))
    .map(([name]) => name)
    .filter((name) => !(name in misspellings || `_.${name}` in misspellings));
  // It connects at once, so it is tried on a server, in tests/bullmq/settings.test.ts.
  t.deepEqual(untried, ['serve']);
});

for (const [name, [wrong, right, call]] of Object.entries(misspellings)) {
  edge(`an unknown option of ${name} gives one warning, which suggests the nearest`, async (t, warnings) => {
    await call({ [wrong]: 1 });
    await turn();
    t.is(warnings.length, 1);
    t.regex(String(warnings), new RegExp(`\\b${wrong}\\b.*\\b${right}\\b`, 's'));
  });
}

edge('an unknown option changes no result, and known ones give no warning', async (t, warnings) => {
  const known = { concurrency: 2, ordered: true, timeout: 60_000, retry: { attempts: 2 } };
  t.deepEqual(await _([1, 2]).mapAsync(same, known).toArray(), [1, 2]);
  await turn();
  t.deepEqual(warnings, []);
  const unknown = { ...known, colour: 'red' };
  t.deepEqual(await _([1, 2]).mapAsync(same, unknown).toArray(), [1, 2]);
});

edge('an unknown option that is like no known one gets no suggestion', async (t, warnings) => {
  for (const name of ['priority', 'x', '']) await numbers().forEach(same, { [name]: 1 });
  await turn();
  t.is(warnings.length, 3);
  t.notRegex(String(warnings), /nearest/);
});
