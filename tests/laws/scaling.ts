// `distribute` needs a Redis to be started first, so its laws are run in tests/bullmq.
import { PassThrough } from 'node:stream';
import { duplex, exec, mapThreads, sortOnDisk } from '../../source/node';
import { precompileThread, scratchFile } from '../node/support';
import { subject, type Subjects } from './kit/law-kit';

precompileThread();
const double = scratchFile('double.cjs', 'module.exports = (n) => n * 2;');
const doubled = [2, 4, 6, 8, 10, 12];
const real = { isReal: true, readsAhead: true };

export const subjects: Subjects = {
  exec: subject({
    ...real,
    input: ['a', 'b', 'c'],
    build: (s) => s.through(exec('cat')),
    output: (chunks) => chunks.join('') === 'abc',
  }),
  duplex: subject({
    ...real,
    build: (s) => {
      const half = new PassThrough({ objectMode: true, highWaterMark: 1 });
      return s.through(duplex(half, half.pipe(new PassThrough({ objectMode: true }))));
    },
    output: [1, 2, 3, 4, 5, 6],
  }),
  sortOnDisk: [1, 100, Infinity].map((maxBytes) =>
    subject({
      ...real,
      build: (s) => s.through(sortOnDisk((a, b) => b - a, { maxBytes })),
      output: [6, 5, 4, 3, 2, 1],
    }),
  ),
  mapThreads: [
    subject({ ...real, build: (s) => s.through(mapThreads(double, { threads: 1 })), output: doubled }),
    subject({
      ...real,
      build: (s) => s.through(mapThreads(double, { threads: 1, ordered: false, batchSize: 2 })),
      output: (values) => values.toSorted().join() === doubled.toSorted().join(),
    }),
  ],
};
