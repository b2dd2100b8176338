import { _ } from '../support';
import { subject, type Subjects } from './kit/law-kit';

const all = [1, 2, 3, 4, 5, 6];
const later = <T>(value: T, milliseconds = 2) =>
  new Promise<T>((resolve) => setTimeout(resolve, milliseconds, value));

export const subjects: Subjects = {
  mapAsync: [
    subject({ build: (s) => s.mapAsync((n) => later(n)), output: all }),
    subject({ build: (s) => s.mapAsync((n) => n), output: all }),
    subject({
      build: (s) => s.mapAsync((n) => later(n, 7 - n), { concurrency: 3, timeout: 50 }),
      output: all,
    }),
    subject({ build: (s) => s.mapAsync((n) => later(n), { concurrency: 3, ordered: false }), output: all }),
    subject({
      build: (s) => s.mapAsync((n) => later(n), { concurrency: 3, key: (n) => n > 2 }),
      output: all,
    }),
    subject({
      build: (s) =>
        s.mapAsync((n) => later(n), {
          limiter: _.limiter({ concurrency: 2, rate: { count: 3, per: 1000 } }),
        }),
      output: all,
    }),
  ],
  filterAsync: subject({ build: (s) => s.filterAsync((n) => later(n > 3)), output: [4, 5, 6] }),
  tapAsync: subject({ build: (s) => s.tapAsync(() => later(0)), output: all }),
  reduceAsync: subject({ build: (s) => s.reduceAsync(0, (sum, n) => later(sum + n)), output: [21] }),
  withSignal: subject({ build: (s) => _.withSignal(() => s).onDestroy(() => s.destroy()), output: all }),
  onDestroy: subject({ build: (s) => s.onDestroy(() => {}), output: all }),
  abortOn: subject({ build: (s) => s.abortOn(new AbortController().signal), output: all }),
  setEncoding: subject({
    input: [Buffer.from('a'), Buffer.from('b')],
    build: (s) => s.setEncoding('utf8'),
    output: ['a', 'b'],
  }),
  toWebStream: subject({ build: (s) => _(s.toWebStream()), output: all, onError: 'passes it and stops' }),
  pipeTo: subject({
    build: (s) => {
      const destination = _<number>();
      s.pipeTo(destination).catch(() => {});
      return destination;
    },
    output: all,
    onError: 'passes it and stops',
    isEager: true,
  }),
};
