import { createReadStream, createWriteStream } from 'node:fs';
import { finished, PassThrough, pipeline, Readable } from 'node:stream';
import { finished as ended, pipeline as piped } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { expectTypeOf } from 'expect-type';
import { from, type Observable } from 'rxjs';
import _ = require('strath');
import { resumable, sortOnDisk } from 'strath/node';

declare const words: _.Stream<string>;
declare const records: _.Stream<{ id: number }>;
const lengths = _.pipeline(_.map((word: string) => word.length));

// A stream goes wherever Node's types want one of Node's, with no cast.
expectTypeOf(words).toExtend<NodeJS.ReadWriteStream>();
expectTypeOf(records).toExtend<NodeJS.EventEmitter>();
pipeline(words, createGzip(), createWriteStream('file'), () => {});
pipeline(records, new PassThrough({ objectMode: true }), () => {});
pipeline(createReadStream('file'), lengths, process.stdout, () => {});
piped(Readable.from([{ id: 1 }]), records, new PassThrough({ objectMode: true }));
piped(createReadStream('file'), lengths, process.stdout);
piped(records, _.pipeline(_.map(({ id }: { id: number }) => [id])), process.stdout);
finished(records, () => {});
ended(words);
expectTypeOf(createReadStream('file').pipe(records)).toEqualTypeOf<typeof records>();
expectTypeOf(createReadStream('file').pipe(lengths).take(1)).toEqualTypeOf<_.Stream<number>>();

expectTypeOf(words.through(createGzip())).toEqualTypeOf<_.Stream<Buffer>>();
expectTypeOf(words.through(new PassThrough())).toEqualTypeOf<_.Stream<unknown>>();
expectTypeOf(words.through(new TransformStream<string, number>())).toEqualTypeOf<_.Stream<number>>();
expectTypeOf(from(words)).toEqualTypeOf<Observable<string>>();

// `sortOnDisk` keeps the stream's type, whether `compare` is inferred or asks for less.
declare const rows: _.Stream<{ id: number; name: string }>;
const byId = (a: { id: number }, b: { id: number }) => a.id - b.id;
expectTypeOf(rows.through(sortOnDisk((a, b) => a.name.localeCompare(b.name)))).toEqualTypeOf<typeof rows>();
expectTypeOf(rows.through(sortOnDisk(byId, { maxBytes: 1e6 }))).toEqualTypeOf<typeof rows>();
const reusable = sortOnDisk(byId);
expectTypeOf(rows.through(reusable)).toEqualTypeOf<typeof rows>();
// @ts-expect-error -- a word has no id
words.through(sortOnDisk(byId));

// `resumable` infers its items from `source`, its results from `steps`, and a state from its initial value.
const names = resumable({
  store: { load: () => Promise.resolve(undefined), save: (text) => Promise.resolve(text.length) },
  after: (last) => rows.filter(({ id }) => id > last.id),
  source: () => rows,
  steps(stream, job) {
    expectTypeOf(job.state('counts', { seen: 0 })).toEqualTypeOf<{ seen: number }>();
    return stream.pluck('name').tapAsync((name) => job.write('names.txt', name));
  },
});
expectTypeOf(names).toEqualTypeOf<_.Stream<string>>();
// @ts-expect-error -- `after` must give what `source` does
resumable({ store: 'state', source: () => rows, after: () => words, steps: (stream) => stream });

// A plugin adds its methods to every stream.
declare module 'strath' {
  interface Extensions<T> {
    pairwise(): _.Stream<[T, T]>;
  }
}
expectTypeOf(words.map(Number).pairwise()).toEqualTypeOf<_.Stream<[number, number]>>();
