import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { expectTypeOf } from 'expect-type';
import { of } from 'rxjs';
import _, { type Stream } from 'strath';

type Numbers = Stream<number>;

expectTypeOf(_([1, _.nil])).toEqualTypeOf<Numbers>();
expectTypeOf(_(new Set([1]))).toEqualTypeOf<Numbers>();
expectTypeOf(_(Promise.resolve(1))).toEqualTypeOf<Numbers>();
expectTypeOf(_(new ReadableStream<number>())).toEqualTypeOf<Numbers>();
expectTypeOf(_(of(1))).toEqualTypeOf<Numbers>();
expectTypeOf(
  _(function* () {
    yield Math.random();
  }),
).toEqualTypeOf<Numbers>();
expectTypeOf(
  _(async function* () {
    yield Math.random();
  }),
).toEqualTypeOf<Numbers>();
expectTypeOf(_('tick', new EventEmitter(), (n: string) => n.length)).toEqualTypeOf<Numbers>();
expectTypeOf(_.defer(() => [1])).toEqualTypeOf<Numbers>();
expectTypeOf(_.retry(async () => Math.random())).toEqualTypeOf<Numbers>();
expectTypeOf(_.unfold('', async (token) => [token.length, token] as const)).toEqualTypeOf<Numbers>();
expectTypeOf(_.pairs({ a: 1 })).toEqualTypeOf<Stream<[string, number]>>();
// @ts-expect-error: a number is no source
_(1);

// Where Node's types say `any`, these do not.
expectTypeOf(_(fs.createReadStream('file'))).toEqualTypeOf<Stream<string | Buffer>>();
expectTypeOf(_.from(process.stdin)).toEqualTypeOf<Stream<string | Buffer>>();
expectTypeOf(_(Readable.from([1]))).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_.from(Readable.from([1]))).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_('tick', new EventEmitter())).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_(['file']).flatMap((name) => fs.createReadStream(name))).toEqualTypeOf<
  Stream<string | Buffer>
>();
expectTypeOf(_([fs.createReadStream('file')]).parallel(2)).toEqualTypeOf<Stream<string | Buffer>>();
expectTypeOf(_([Readable.from([1])]).merge()).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_([1]).concat(process.stdin)).toEqualTypeOf<Stream<number | string | Buffer>>();
_([1]).errors((error) => expectTypeOf(error.code).toEqualTypeOf<string | undefined>());

declare function divide(
  a: number,
  b: number,
  callback: (error: Error | null, whole?: number, rest?: string) => void,
): void;
expectTypeOf(_.wrapCallback(divide)).toEqualTypeOf<(a: number, b: number) => Numbers>();
expectTypeOf(_.wrapCallback(divide, (whole: number) => String(whole))(1, 2)).toEqualTypeOf<Stream<string>>();
expectTypeOf(_.wrapCallback(divide, 2)(1, 2)).toEqualTypeOf<Stream<(number | string)[]>>();
expectTypeOf(_.wrapCallback(divide, ['whole', 'rest'])(1, 2)).toEqualTypeOf<
  Stream<{ whole: number; rest: string }>
>();
// @ts-expect-error: the arguments must fit
_.wrapCallback(divide)('one', 2);

// Each overload keeps its own result.
const readFile = _.wrapCallback(fs.readFile);
expectTypeOf(readFile('file', 'utf8')).toEqualTypeOf<Stream<string>>();
expectTypeOf(readFile('file')).toExtend<Stream<Buffer>>();
expectTypeOf(_(['file']).map(readFile).parallel(2)).toExtend<Stream<Buffer>>();
expectTypeOf(_.wrapCallback(fs.unlink)('file')).toEqualTypeOf<Stream<undefined>>();
expectTypeOf(_.streamifyAll({ divide }).divideStream(1, 2)).toEqualTypeOf<Numbers>();
expectTypeOf(_.wrapAsync(async (text: string) => text.length)).toEqualTypeOf<(text: string) => Numbers>();

// A store's own `subscribe` is of another kind, as in Redux.
declare const store: {
  subscribe(listener: () => void): () => void;
  [Symbol.observable](): { subscribe(observer: { next?(state: Date): void }): { unsubscribe(): void } };
};
expectTypeOf(_(store)).toEqualTypeOf<Stream<Date>>();
expectTypeOf(_({ '@@observable': () => of(1) })).toEqualTypeOf<Stream<number>>();
