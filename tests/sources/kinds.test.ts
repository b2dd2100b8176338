import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import test from 'ava';
import { of, Subject, throwError } from 'rxjs';
import { _, boom, catchLateThrows, coded, fail, itemsOf, never, record, turn } from '../support';
import { highland } from '../support/highland';

function* oneTwo() {
  yield* [1, 2];
}

async function* oneTwoLater() {
  yield* [1, 2];
}

const pair: Record<string, () => unknown> = {
  array: () => [1, 2, _.nil, 3],
  set: () => new Set([1, 2]),
  iterator: () => oneTwo(),
  'generator function': () => oneTwo,
  'async iterator': () => oneTwoLater(),
  'async generator function': () => oneTwoLater,
  'iterator that returns a value': () =>
    (function* () {
      yield 1;
      return 2;
    })(),
  'Node readable': () => Readable.from([1, 2]),
  'web stream': () => Readable.toWeb(Readable.from([1, 2])),
  Observable: () => of(1, 2),
  'Highland stream': () => highland([1, 2]),
};

for (const [kind, make] of Object.entries(pair)) {
  test(`_ and _.from read a ${kind}`, async (t) => {
    for (const open of [_, _.from]) t.deepEqual(await open(make() as number[]).toArray(), [1, 2]);
  });
}

const failing: Record<string, () => unknown> = {
  promise: () => Promise.reject(boom),
  'thenable that throws': () => ({ then: fail }),
  iterator: () => ({ next: fail }),
  'async iterator': () => ({ next: () => Promise.reject(boom) }),
  'generator that throws': () => fail,
  'async (push, next) generator': () => () => Promise.reject(boom),
  'Node readable': () =>
    new Readable({
      read() {
        this.destroy(boom);
      },
    }),
  'web stream': () => new ReadableStream({ pull: fail }),
  Observable: () => throwError(() => boom),
  'subscription that throws': () => ({ subscribe: fail }),
  'Highland stream': () => highland.fromError(boom),
};

for (const [kind, make] of Object.entries(failing)) {
  test(`a failing ${kind} gives its error and ends`, async (t) => {
    t.deepEqual(await itemsOf(_(make() as number[])), [boom]);
  });
}

test('an iterator that breaks its contract is an error', async (t) => {
  for (const next of [() => 1, async () => 1])
    t.deepEqual(coded(await itemsOf(_({ next } as never))), ['BAD_ITERATOR']);
});

test('what is no source is refused at the call', (t) => {
  for (const given of [1, null, {}]) t.throws(() => _(given as never), { code: 'STRATH_INVALID_SOURCE' });
  t.throws(() => _('text' as never), { message: /after the event name "text" must be an emitter/ });
});

test('_ takes a snapshot of an array, and _.from reads it in place', (t) => {
  const array = [1];
  const streams = [_(array), _.from(array)];
  array.push(2);
  t.deepEqual(
    streams.map((stream) => stream.toArraySync()),
    [[1], [1, 2]],
  );
});

test('a stream is given back as it is', (t) => {
  const stream = _([1]);
  t.is(_(stream), stream);
});

test("a generator's `this` is its stream", (t) => {
  const stream = _(function (this: unknown, push) {
    push(null, this);
  });
  stream.pull((_error, value) => t.is(value, stream));
});

test('a Subject is an Observable, and is left when the stream is released', (t) => {
  const subject = new Subject<number>();
  const stream = _(subject);
  t.false(subject.observed);
  const items = record(stream);
  subject.next(1);
  stream.destroy();
  t.deepEqual([items, subject.observed], [[1, _.nil], false]);
});

test("a consumer's exception is not taken for an Observable's", (t) => {
  const bare = { subscribe: ({ next }: _.Observer<number>) => (next(1), { unsubscribe() {} }) };
  t.throws(() => _(bare as never).each(fail), { is: boom });
});

test('a web stream is cancelled and unlocked when it is released, even during a read', async (t) => {
  let isCancelled = false;
  const web = new ReadableStream({ pull: never, cancel: () => void (isCancelled = true) });
  const stream = _(web);
  record(stream);
  stream.destroy();
  await turn();
  t.deepEqual([isCancelled, web.locked], [true, false]);
});

test('a generator that destroys its own stream is still closed', (t) => {
  t.plan(1);
  const stream: _.Stream<unknown> = _(function* () {
    try {
      yield stream.destroy();
    } finally {
      t.pass();
    }
  });
  record(stream);
});

test('cancelling reaches a stream of the real Highland', (t) => {
  const theirs = highland();
  _(theirs).map(String).destroy();
  t.true(theirs.ended);
});

test('the real Highland reads our streams', async (t) => {
  t.deepEqual(
    await highland([_([1, 2]), _([3])])
      .sequence()
      .collect()
      .toPromise(Promise),
    [1, 2, 3],
  );
});

test('a cancelled promise of another library ends the stream', async (t) => {
  const cancelled = { then: () => ({ finally: (callback: () => void) => callback() }) };
  t.deepEqual(await _(cancelled as never).toArray(), []);
});

test('a promise that rejects before its turn is no unhandled rejection', async (t) => {
  const late = new Promise((resolve) => setTimeout(resolve, 5, 1));
  t.deepEqual(await itemsOf(_([late, Promise.reject(boom)]).sequence()), [1, boom]);
});

test('events are mapped by a hint, from now on', (t) => {
  const emitter = new EventEmitter();
  const hints = [undefined, 2, ['a', '__proto__'], (a: number, b: number) => a + b, fail];
  const streams = hints.map((hint) => _('pair', emitter, hint));
  emitter.emit('pair', 1, 2, 3);
  t.deepEqual(streams.map(record), [[1], [[1, 2]], [{ a: 1, ['__proto__']: 2 }], [3], [boom]]);
});

test('an EventTarget is listened to until the stream is released', (t) => {
  const target = new EventTarget();
  const stream = _('ping', target, (event: Event) => event.type);
  const items = record(stream);
  target.dispatchEvent(new Event('ping'));
  stream.destroy();
  target.dispatchEvent(new Event('ping'));
  t.deepEqual(items, ['ping', _.nil]);
});

test('an emitter that cannot take a listener off is ignored after the end', (t) => {
  let emit = (_value: number) => {};
  const stream = _('any', { on: (_event: string, listener: typeof emit) => (emit = listener) }).destroy();
  t.notThrows(() => emit(1));
  t.true(stream.ended);
});

test('a forked event stream lets go with its last fork, and listens again for the next', (t) => {
  const emitter = new EventEmitter();
  const ticks = _('tick', emitter);
  ticks.fork().destroy();
  t.is(emitter.listenerCount('tick'), 0);
  const items = record(ticks.fork());
  emitter.emit('tick', 1);
  t.deepEqual(items, [1]);
});

test.serial("a consumer's exception is thrown, not swallowed by the promise that woke it", async (t) => {
  const thrown = catchLateThrows(t);
  const streams = [
    _(Promise.resolve(1)),
    _(oneTwoLater),
    _([1]).mapAsync(async (n) => n),
    _<number>(async (push) => push(null, await Promise.resolve(1))),
  ];
  for (const stream of streams) stream.take(1).each(fail);
  _([1])
    .mapAsync(() => Promise.reject(boom))
    .each(() => {});
  await turn();
  await turn();
  t.deepEqual(thrown, [boom, boom, boom, boom, boom]);
});

test("a generator that a consumer's exception cuts short does not leave its other forks waiting", async (t) => {
  const source = _<number>((push, next) => {
    push(null, 1);
    next();
  });
  const [careless, careful] = [source.fork(), source.fork()];
  const items = record(careful);
  t.throws(() => careless.each(fail), { is: boom });
  await turn();
  t.deepEqual(coded(items), [1, 'INTERRUPTED', _.nil]);
});
