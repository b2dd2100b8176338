import test from 'ava';
import { _, boom, record, streamOf, turn, useClock } from '../../support';
import { testCases } from '../../support/cases';

type Handler = (error: unknown, value: unknown, push: _.Push<unknown>, next: _.Next<unknown>) => unknown;

const other = new Error('other');
const raise = (error: unknown = other) => {
  throw error;
};
/** A handler that passes the end on, and gives all else to `handle`. */
const untilNil =
  (handle: Handler): Handler =>
  (error, value, push, next) =>
    value === _.nil ? push(null, value) : handle(error, value, push, next);

testCases({
  'consume gets null for no error, undefined for no value, and at last nil': [
    [
      'consume',
      ((error, value, push, next) => {
        push(null, [error, value]);
        if (value === _.nil) push(null, value);
        else next();
      }) satisfies Handler,
    ],
    [1, boom],
    [
      [null, 1],
      [boom, undefined],
      [null, _.nil],
    ],
  ],
  'consume may call next before it pushes': [
    ['consume', untilNil((error, value, push, next) => [next(), push(error, value)])],
    [1, boom, 2],
    [1, boom, 2],
  ],
  'consume may end early': [['consume', untilNil((_error, _value, push) => push(null, _.nil))], [1, 2], []],
  'consume may hand over to another source': [
    ['consume', untilNil((_error, value, _push, next) => next([value, 'rest']))],
    [1, 2],
    [1, 'rest'],
  ],
  'consume may hand over at the end': [
    [
      'consume',
      ((_error, value, _push, next) => next(value === _.nil ? ['after'] : undefined)) satisfies Handler,
    ],
    [1],
    ['after'],
  ],
  'consume turns a throw into an error, and goes on to the end': [
    ['consume', () => raise()],
    [1],
    [other, other],
  ],
  'errors drops what it does not push back': [
    ['errors', () => {}],
    [1, boom, 2],
    [1, 2],
  ],
  'errors may push values and errors': [
    ['errors', (error: Error, push: _.Push<string>) => [push(null, error.message), push(other)]],
    [boom, 1],
    ['boom', other, 1],
  ],
  'errors may end the stream': [
    ['errors', (_error: Error, push: _.Push<never>) => push(null, _.nil)],
    [1, boom, 2],
    [1],
  ],
  'errors turns a throw into an error': [
    ['errors', () => raise()],
    [boom, 1],
    [other, 1],
  ],
  'stopOnError ends at the first error': [['stopOnError', () => {}], [1, boom, 2], [1]],
  'stopOnError may push first': [
    ['stopOnError', (error: Error, push: _.Push<never>) => push(error)],
    [boom, 1],
    [boom],
  ],
  'stopOnError ends after a throw too': [['stopOnError', () => raise()], [boom, 1], [other]],
  'stopOnError passes a stream without errors': [
    ['stopOnError', () => raise()],
    [1, 2],
    [1, 2],
  ],
});

test.serial('consume gets nothing more until it calls next', (t) => {
  const clock = useClock(t);
  const items = record(
    _([1, 2]).consume(
      untilNil((_error, value, push, next) => {
        push(null, value);
        setTimeout(next, 10);
      }),
    ),
  );
  clock.tick(9);
  t.deepEqual(items, [1]);
  clock.tick(11);
  t.deepEqual(items, [1, 2, _.nil]);
});

test('consume may hand over to the rest of its own source', (t) => {
  const source = _([1, 2, 3]);
  const stream = source.consume((_error, value, push, next) => {
    push(null, [value]);
    next(source);
  });
  t.deepEqual(record(stream), [[1], 2, 3, _.nil]);
});

test('a second resume() moves on a consume that never called next', (t) => {
  const seen: unknown[] = [];
  const stream = _([1, 2, 3]).consume((_error, value) => seen.push(value));
  stream.resume();
  t.deepEqual(seen, [1]);
  stream.resume();
  t.deepEqual(seen, [1, 2]);
});

test('push and next throw after nil', (t) => {
  const after = (act: Handler) => () =>
    record(_([]).consume((...all: Parameters<Handler>) => [all[2](null, _.nil), act(...all)]));
  t.throws(
    after((_error, _value, push) => push(null, 1)),
    { code: 'STRATH_AFTER_NIL', message: 'Cannot write to stream after nil' },
  );
  t.throws(
    after((_error, _value, _push, next) => next()),
    { code: 'STRATH_AFTER_NIL', message: 'Cannot call next after nil' },
  );
});

test('the rejection of an async handler is an error item', async (t) => {
  const consumed = record(_([1]).consume(untilNil(async () => raise())));
  const input = _<number>();
  const handled = record(input.errors(async () => raise()));
  input.writeError(boom);
  await turn();
  t.deepEqual(consumed, [other, _.nil]);
  t.deepEqual(handled, [other]);
});

test("a consumer's exception passes through push, and the handler gets the next item", (t) => {
  const input = _<number>();
  const seen: unknown[] = [];
  input
    .consume(untilNil((error, value, push, next) => [push(error, value), next()]))
    .each((value) => (value === 1 ? raise() : seen.push(value)));
  t.throws(() => input.write(1), { is: other });
  input.write(2);
  t.deepEqual(seen, [2]);
});

test('destroying a flowing consume gives its handler nil, and keeps what that pushes', (t) => {
  const stream = _<number>().consume((_error, value, push, next) => {
    push(null, value === _.nil ? 'flushed' : value);
    if (value === _.nil) push(null, _.nil);
    else next();
  });
  const items = record(stream);
  stream.destroy();
  t.deepEqual(items, ['flushed', _.nil]);
});

test('destroying a consume that is at work does not call its handler again, and ignores its late push', async (t) => {
  const seen: unknown[] = [];
  const stream = _([1, 2]).consume((_error, value, push, next) => {
    seen.push(value);
    queueMicrotask(() => [push(null, value), next()]);
  });
  const items = record(stream);
  stream.destroy();
  await turn();
  t.deepEqual([seen, items], [[1], [_.nil]]);
});

test('a bare resume() drops errors, but throws what a handler threw', (t) => {
  t.notThrows(() => streamOf(boom).resume());
  t.throws(
    () =>
      streamOf(boom)
        .errors(() => raise())
        .resume(),
    { is: other },
  );
  t.throws(
    () =>
      streamOf(boom)
        .errors(() => raise('text'))
        .resume(),
    { code: 'STRATH_UNHANDLED_ERROR' },
  );
});
