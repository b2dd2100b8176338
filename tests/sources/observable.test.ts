// Observables that are not those of rxjs.
import test from 'ava';
import { of } from 'rxjs';
import { _, boom, fail, itemsOf, turn } from '../support';

/** Like a browser's: it takes a signal, and gives no subscription. */
function signalled() {
  const signals: AbortSignal[] = [];
  const observable = {
    subscribe(observer: unknown, options?: { signal: AbortSignal }) {
      if (options !== undefined) signals.push(options.signal);
      setImmediate(() => (observer as { next(value: number): void }).next(1));
    },
  };
  return { stream: _<number>(observable), signals };
}

test('an Observable that takes a signal has it aborted at an early finish', async (t) => {
  const { stream, signals } = signalled();
  t.deepEqual(await stream.take(1).toArray(), [1]);
  await turn();
  t.true(signals[0]?.aborted);
});

test('that signal has the error that stopped the stream as its reason', async (t) => {
  const { stream, signals } = signalled();
  await t.throwsAsync(stream.forEach(fail), { is: boom });
  t.is(signals[0]?.reason, boom);
});

test('the interop method is preferred to a subscribe of another kind, and is enough alone', async (t) => {
  const offer = { '@@observable': () => of('state') };
  t.deepEqual(await _({ ...offer, subscribe: fail }).toArray(), ['state']);
  t.deepEqual(await _(offer).toArray(), ['state']);
});

test.serial('the interop method is found under Symbol.observable, where that is defined', async (t) => {
  const key = Symbol('observable');
  Reflect.set(Symbol, 'observable', key);
  t.teardown(() => void Reflect.deleteProperty(Symbol, 'observable'));
  const store = { [key]: () => of('state'), subscribe: fail };
  t.deepEqual(await _(store).toArray(), ['state']);
});

test("what the interop method throws is the stream's error", async (t) => {
  t.deepEqual(await itemsOf(_({ '@@observable': fail })), [boom]);
});
