import { formatCsv, formatJsonArray, formatJsonLines, formatJsonObject } from '../../source/formats';
import { resumable } from '../../source/node';
import { _, range } from '../support';

type Numbers = _.Stream<number>;

const ascending = (a: number, b: number) => a - b;

/** One of each kind of state in format 1. */
const BRANCHES: ((numbers: Numbers) => _.Stream<unknown>)[] = [
  (numbers) => numbers.mean(),
  (numbers) => numbers.scan(1, Math.max),
  (numbers) => numbers.reduceBy(Number, Number, Math.min),
  (numbers) => numbers.group((number) => number % 2),
  (numbers) => numbers.findIndex((number) => number === 75),
  (numbers) => numbers.join(','),
  (numbers) => numbers.map((number) => number % 66).uniq(),
  (numbers) => numbers.uniqOn((number) => number % 5, { max: 5 }),
  (numbers) => numbers.uniqBy((a, b) => a % 3 === b % 3),
  (numbers) => numbers.map((number) => number >> 2).dedupe(),
  (numbers) => numbers.dropWhile((number) => number % 9 < 8).slice(1, 66),
  (numbers) => numbers.prepend(0).intersperse(1).otherwise([2]),
  (numbers) => numbers.peek(75, () => {}),
  (numbers) => numbers.throttle(Infinity),
  (numbers) => numbers.batchBy((number) => number >> 2),
  (numbers) => numbers.window(3, { step: 4 }),
  (numbers) => numbers.windowByTime({ time: Number, size: 8 }),
  (numbers) => numbers.windowByTime({ time: Number, gap: 3, key: (number) => number >> 2 }),
  (numbers) => numbers.sortWithin(3, ascending),
  (numbers) => numbers.mapAsync((_number, { index }) => index).deadLetter(() => {}),
  (numbers) => numbers.expand((number) => number, { unique: (number) => number % 4 }),
  (numbers) => numbers.withIndex().through(formatJsonObject()),
  (numbers) => numbers.map((number) => ({ number })).through(formatCsv()),
  (numbers) => numbers.through(formatJsonLines()),
  (numbers) => numbers.take(2).through(formatJsonArray()),
];

/** A job in the current folder. It gives a digest of each branch's results, and writes its values to a file. */
export function sampleJob(see: (number: number) => unknown = () => {}, stop = new AbortController().signal) {
  return resumable({
    store: 'state',
    stop,
    source: () => range(80).map((id) => ({ id, at: new Date(id) })),
    steps(rows, job) {
      const digests = job.state('digests', new Map<number, bigint>());
      const odd = job.state('odd', {
        bytes: Buffer.from('a'),
        ['__proto__']: undefined,
        runs: new Uint8Array(1),
      });
      const numbers = rows
        .pluck('id')
        .tap(see)
        .tap((number) => void job.write('numbers.out', `${number}\n`));
      const digest = (index: number, value: unknown) => {
        for (const byte of Buffer.from(JSON.stringify(value)))
          digests.set(index, ((digests.get(index) ?? 0n) * 31n + BigInt(byte)) % 2n ** 64n);
      };
      const branches = BRANCHES.map((steps, index) =>
        steps(numbers.fork()).tap(digest.bind(undefined, index)),
      );
      return _(branches)
        .merge()
        .count()
        .map((count) => ({ count, odd: Object.entries(odd), digests: Object.fromEntries(digests) }));
    },
  });
}
