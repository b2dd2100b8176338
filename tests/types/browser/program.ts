// A browser project, which has no @types/node.
import { expectTypeOf } from 'expect-type';
import _, { type Stream } from 'strath';
import { parseCsv, parseJsonLines } from 'strath/formats';
import { fromEvents, map, pipe, toArray } from 'strath/lean';

// @ts-expect-error: nothing that was imported has brought Node's types in
Buffer;

declare const button: HTMLButtonElement;
declare const body: ReadableStream<Uint8Array>;

expectTypeOf(_([1]).map(String)).toEqualTypeOf<Stream<string>>();
expectTypeOf(_(new Set([1])).flatMap((n) => [[n]])).toEqualTypeOf<Stream<number[]>>();
expectTypeOf(_([_([1])]).merge()).toEqualTypeOf<Stream<number>>();
expectTypeOf(_(body)).toEqualTypeOf<Stream<Uint8Array>>();
expectTypeOf(_(body).through(parseCsv()).toArray()).resolves.items.toExtend<object>();
expectTypeOf(_(body).through(parseJsonLines())).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(_([1]).through(new TransformStream<number, string>())).toEqualTypeOf<Stream<string>>();
// @ts-expect-error: a number is no source
_(1);
// @ts-expect-error: nor is it a duplex stream
_([1]).through(1);

// An event's type follows from its name and its target.
expectTypeOf(_('keydown', button)).toEqualTypeOf<Stream<KeyboardEvent>>();
expectTypeOf(_('resize', window)).toEqualTypeOf<Stream<UIEvent>>();
expectTypeOf(_('error', window)).toEqualTypeOf<Stream<Event>>();
expectTypeOf(_('close', new WebSocket(''))).toEqualTypeOf<Stream<CloseEvent>>();
expectTypeOf(_('own', new EventTarget())).toEqualTypeOf<Stream<Event>>();
expectTypeOf(_('click', button, (event) => event.clientX)).toEqualTypeOf<Stream<number>>();
expectTypeOf(_('own', button, (event: CustomEvent<string>) => event.detail)).toEqualTypeOf<Stream<string>>();
expectTypeOf(_<CustomEvent>('own', button)).toEqualTypeOf<Stream<CustomEvent>>();
const declared: Stream<CustomEvent> = _('own', button);
expectTypeOf(
  pipe(
    fromEvents('keydown', button),
    map(({ key }) => key),
    toArray(),
  ),
).toEqualTypeOf<Promise<string[]>>();
