import { _ } from '../support';
import { subject, type Subjects } from './kit/law-kit';

const all = [1, 2, 3, 4, 5, 6];
const later = <T>(value: T) => new Promise<T>((resolve) => setTimeout(resolve, 2, value));
const refuseOdd = (n: number) => {
  if (n % 2 === 1) throw new Error('odd');
  return n;
};
const copy = (s: _.Stream<number>) =>
  s.consume<number>((error, value, push, next) => {
    push(error, value);
    if (!_.isNil(value)) next();
  });

export const subjects: Subjects = {
  mapBatches: [
    subject({ build: (s) => s.mapBatches(() => {}, { size: 4 }), output: all }),
    subject({
      build: (s) =>
        s.mapBatches((values) => later(values.map(String)), { size: 2, concurrency: 2, within: 1 }),
      output: all.map(String),
    }),
  ],
  expand: [
    subject({ build: (s) => s.expand(later), output: all }),
    subject({
      build: (s) => s.expand((n, { add }) => (n < 6 && add(n + 1), n), { unique: Number }),
      output: all,
    }),
  ],
  broadcast: [
    subject({ build: (s) => s.broadcast().fork(), output: all }),
    subject({ build: (s) => s.broadcast({ replay: 2, buffer: 1 }).fork(), output: all }),
  ],
  deadLetter: [
    subject({ build: (s) => s.map(refuseOdd).deadLetter(() => {}), output: [2, 4, 6] }),
    subject({ build: (s) => s.map(refuseOdd).deadLetter(later), output: [2, 4, 6] }),
    subject({
      build: (s) => {
        const failures = _<_.Failure>();
        failures.ratelimit(1, 3).resume();
        return s.map(refuseOdd).deadLetter(failures);
      },
      output: [2, 4, 6],
    }),
  ],
  checkpoint: [
    subject({ build: (s) => s.checkpoint((rows) => rows, later, { every: 2 }), output: all }),
    subject({ build: (s) => s.checkpoint(_.pipeline(_.map(String)), later), output: all.map(String) }),
    subject({
      build: (s) => s.checkpoint((rows) => rows.mapAsync(later, { concurrency: 3 }), later, { every: 1 }),
      output: all,
    }),
    subject({ build: (s) => s.checkpoint(copy, later, { every: 2 }), output: all }),
  ],
};
