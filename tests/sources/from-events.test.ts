import { EventEmitter, getEventListeners } from 'node:events';
import test from 'ava';
import * as lean from '../../source/lean';
import { _, boom, itemsOf, turn } from '../support';

const ENDINGS = { end: 'close', error: 'error' };

test('the end comes after the waiting values, and the listeners go with it', async (t) => {
  const emitter = new EventEmitter();
  const stream = _.fromEvents('pair', emitter, { ...ENDINGS, hint: ['key', 'count'] });
  const leanStream = lean.fromEvents('pair', emitter, { ...ENDINGS, hint: 1 });
  emitter.emit('pair', 'a', 1);
  emitter.emit('close');
  t.deepEqual(emitter.eventNames(), []);
  t.deepEqual(await stream.toArray(), [{ key: 'a', count: 1 }]);
  t.deepEqual(await lean.pipe(leanStream, lean.toArray()), [['a']]);
});

test('the error comes after the waiting values, and is fatal', async (t) => {
  const emitter = new EventEmitter();
  const [stream, routed] = [1, 2].map(() => _.fromEvents('value', emitter, ENDINGS)) as [
    _.Stream<unknown>,
    _.Stream<unknown>,
  ];
  emitter.emit('value', 1);
  emitter.emit('error', boom);
  t.deepEqual(emitter.eventNames(), []);
  t.deepEqual(await itemsOf(stream), [1, boom]);
  // Only a fatal error goes to both sides.
  t.deepEqual(await Promise.all(routed.partition(Boolean).map(itemsOf)), [[1, boom], [boom]]);
});

test('an event can be the last value as well as the end', async (t) => {
  const emitter = new EventEmitter();
  const stream = _.fromEvents('exit', emitter, { end: 'exit' });
  emitter.emit('exit', 0);
  t.deepEqual(await stream.toArray(), [0]);
});

test('an error event of an EventTarget gives its error, or one that has it as the cause', async (t) => {
  const failWith = (event: Event) => {
    const target = new EventTarget();
    const stream = _.fromEvents('message', target, ENDINGS);
    target.dispatchEvent(event);
    return stream.toArray();
  };
  await t.throwsAsync(failWith(Object.assign(new Event('error'), { error: boom })), { is: boom });
  const bare = new Event('error');
  t.is((await t.throwsAsync(failWith(bare), { code: 'STRATH_ERROR_EVENT' })).cause, bare);
});

test('passive and capture go to addEventListener, and a capturing listener is removed', async (t) => {
  const target = new EventTarget();
  const add = target.addEventListener.bind(target);
  const given: unknown[] = [];
  target.addEventListener = (...parameters) => (given.push(parameters[2]), add(...parameters));
  const stream = _.fromEvents('wheel', target, { passive: true, capture: true });
  target.dispatchEvent(new Event('wheel'));
  await stream.take(1).done();
  await turn();
  t.deepEqual([given, getEventListeners(target, 'wheel')], [[{ passive: true, capture: true }], []]);
});

test('a stream that would miss its ending is released with its last fork', async (t) => {
  const emitter = new EventEmitter();
  const stream = _.fromEvents('value', emitter, ENDINGS);
  const first = stream.fork().take(1).toArray();
  emitter.emit('value', 1);
  await first;
  await turn();
  t.deepEqual(emitter.eventNames(), []);
  await t.throwsAsync(stream.fork().toArray(), { code: 'STRATH_RELEASED' });
});

test.serial('bad arguments are refused before anything listens, and what is ignored is named', async (t) => {
  const warnings: string[] = [];
  process.on('warning', ({ message }) => warnings.push(message));
  const emitter = new EventEmitter();
  const code = 'STRATH_INVALID_ARGUMENT';
  for (const options of [{ end: true }, { error: {} }, { hint: 'a' }, { passive: 1 }, { capture: 'yes' }])
    t.throws(() => _.fromEvents('value', emitter, options as never), { code });
  t.throws(() => _.fromEvents(emitter as never, 'value' as never), { code, message: /an event's name/ });
  t.throws(() => _.fromEvents('value', {} as never), { code, message: /^fromEvents: .* an emitter/ });
  t.deepEqual(emitter.eventNames(), []);
  _.fromEvents('value', emitter, 'close' as never);
  _.fromEvents('value', emitter, { ends: 'close' } as never);
  await turn();
  t.regex(warnings.join(), /ignores "close".*no option "ends"/s);
});
