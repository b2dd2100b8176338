import { EventEmitter } from 'node:events';
import { createReadStream } from 'node:fs';
import type { Duplex } from 'node:stream';
import { expectTypeOf } from 'expect-type';
import _, { type Pipeline, type Stream } from 'strath';
import * as lean from 'strath/lean';

interface Click {
  x: number;
}
interface Key {
  key: string;
}
declare const clicks: Stream<Click>;
declare const keys: Stream<Key>;
declare const words: Stream<string>;

// Generator steps.
async function* lengthsOf(source: AsyncIterable<string>) {
  for await (const word of source) yield word.length;
}
const lengths = _.pipeline(lengthsOf);
expectTypeOf(lengths).toEqualTypeOf<Pipeline<string, number>>();
expectTypeOf(
  _.pipeline(
    (source: Stream<Key>) => source.pluck('key'),
    async function* (source) {
      for await (const key of source) yield [key];
    },
    _.map((all) => all.length),
  ),
).toEqualTypeOf<Pipeline<Key, number>>();
expectTypeOf(
  words.through(
    _.pipeline(async function* (source) {
      for await (const word of source) yield word.length;
    }),
  ),
).toEqualTypeOf<Stream<number>>();
expectTypeOf(words.through(lengthsOf)).toExtend<AsyncGenerator<number>>();
// @ts-expect-error: the steps do not fit together
_.pipeline(lengthsOf, lengthsOf);
// @ts-expect-error: a checkpoint's steps must give a stream
words.checkpoint(lengthsOf, () => {});

// Transforms.
interface Pair {
  readable: ReadableStream<number>;
  writable: WritableStream<string>;
}
expectTypeOf(lengths.toNodeTransform({ highWaterMark: 1 })).toEqualTypeOf<Duplex>();
expectTypeOf(_.toNodeTransform(lengths)).toEqualTypeOf<Duplex>();
expectTypeOf(lean.toNodeTransform(lengthsOf)).toEqualTypeOf<Duplex>();
expectTypeOf(lengths.toWebTransform()).toEqualTypeOf<Pair>();
expectTypeOf(_.toWebTransform(lengths)).toEqualTypeOf<Pair>();
expectTypeOf(lean.toWebTransform(lengthsOf)).toEqualTypeOf<Pair>();
expectTypeOf(lean.toWebTransform(lean.map((word: string) => word.length))).toEqualTypeOf<Pair>();
expectTypeOf(words.toWebStream().pipeThrough(lengths.toWebTransform())).toExtend<ReadableStream<number>>();
// @ts-expect-error: only a pipeline is a transform
words.toNodeTransform();
// @ts-expect-error: the transform brings its own
lengths.toNodeTransform({ write() {} });

// Sources of different types.
type Either = Stream<Click | Key>;
expectTypeOf(_([clicks, keys]).merge()).toEqualTypeOf<Either>();
expectTypeOf(_([clicks, keys]).sequence()).toEqualTypeOf<Either>();
expectTypeOf(_([clicks, keys]).mergeWithLimit(2)).toEqualTypeOf<Either>();
expectTypeOf(_([clicks, keys]).parallel(2)).toEqualTypeOf<Either>();
expectTypeOf(_.merge([clicks, keys])).toEqualTypeOf<Either>();
expectTypeOf(_.parallel(2, [clicks, keys])).toEqualTypeOf<Either>();
expectTypeOf(_([clicks, keys]).through(_.mergeWithLimit(2))).toEqualTypeOf<Either>();
expectTypeOf(_([words, [1], Promise.resolve(true)]).merge()).toEqualTypeOf<
  Stream<string | number | boolean>
>();
expectTypeOf(lean.pipe([lean.of(1), lean.of('a')], lean.merge())).toEqualTypeOf<
  lean.Stream<number | string>
>();
expectTypeOf(_([words]).merge<string>()).toEqualTypeOf<Stream<string>>();
// @ts-expect-error: one of them is no source
_([words, 1]).merge();

// Events.
const shop = new EventEmitter<{ key: [Key]; move: [Click, number]; close: [] }>();
expectTypeOf(_('key', shop)).toEqualTypeOf<Stream<Key>>();
expectTypeOf(_('close', shop)).toEqualTypeOf<Stream<undefined>>();
expectTypeOf(_('move', shop, ({ x }, by) => x + by)).toEqualTypeOf<Stream<number>>();
expectTypeOf(_('move', shop, 2)).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_('other', shop)).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_<Click>('key', shop)).toEqualTypeOf<Stream<Click>>();
expectTypeOf(_('data', createReadStream('file'))).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_.fromEvents('key', shop, { end: 'close' })).toEqualTypeOf<Stream<Key>>();
expectTypeOf(_.fromEvents('key', shop, { hint: ({ key }) => key })).toEqualTypeOf<Stream<string>>();
expectTypeOf(_.fromEvents('move', shop, { hint: ['at', 'by'] })).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_.fromEvents('ping', new EventTarget(), { passive: true })).toEqualTypeOf<Stream<Event>>();
expectTypeOf(lean.fromEvents('key', shop, { end: 'close' })).toEqualTypeOf<lean.Stream<Key>>();
class Till extends EventEmitter<{ key: [Key] }> {}
expectTypeOf(_('key', new Till())).toEqualTypeOf<Stream<unknown>>();
// @ts-expect-error: there is no such option
_.fromEvents('key', shop, { ends: 'close' });

expectTypeOf(keys.heartbeat(1000, 'ping' as const)).toEqualTypeOf<Stream<Key | 'ping'>>();
expectTypeOf(keys.through(_.heartbeat(1000, null))).toEqualTypeOf<Stream<Key | null>>();
