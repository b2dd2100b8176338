// A likely mistake gets one warning. It neither throws nor passes in silence.
import { distribute } from '../../source/bullmq';
import { formatCsv, parseCsv, parseJsonArray, parseJsonLines } from '../../source/formats';
import { exec, mapThreads } from '../../source/node';
import { _, boom, range, turn } from '../support';
import { edge, fateOf, objectPipe, rejectSoon, until } from './support';

edge('an async handler of errors that rejects is reported', async (t, warnings) => {
  const fate = await fateOf(_.fromError(new Error('bad row')).errors(rejectSoon).toArray());
  t.true(fate === boom || (await until(() => warnings.some((text) => /boom|promise/i.test(text)))));
});

const TESTING = ['filter', 'reject', 'find', 'findIndex', 'some', 'every', 'takeWhile', 'dropWhile'] as const;

for (const name of TESTING) {
  edge(`a promise from the test of ${name} gives one warning`, async (t, warnings) => {
    const source = _(range(5)) as unknown as Record<typeof name, (test: unknown) => _.Stream<unknown>>;
    await source[name](async (n: number) => n === 2).done();
    await turn();
    t.is(warnings.length, 1);
    t.regex(String(warnings), /promise/i);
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
  '_.range': ['stepp', 'step', (options) => _.range(0, 1, options)],
  '_.retry': ['dealy', 'delay', (options) => _.retry(numbers, options)],
  '_.unfold': ['timout', 'timeout', (options) => _.unfold(0, () => undefined, options)],
  parseCsv: ['delimeter', 'delimiter', (options) => parseCsv(options)],
  formatCsv: ['colums', 'columns', (options) => formatCsv(options)],
  parseJsonLines: ['encodings', 'encoding', (options) => parseJsonLines(options)],
  parseJsonArray: ['maxLengt', 'maxLength', (options) => parseJsonArray(options)],
  exec: ['killTimout', 'killTimeout', (options) => exec('true', [], options)],
  mapThreads: ['thread', 'threads', (options) => mapThreads(__filename, options)],
  // Nothing connects until the step is read.
  distribute: [
    'maxInflight',
    'maxInFlight',
    (options) => distribute('queue', { connection: { path: '/nonexistent' }, ...options }),
  ],
};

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
