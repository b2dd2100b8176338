import { once } from 'node:events';
import test from 'ava';
import { _, boom, fail, record, resource } from '../support';
import type { Library } from '../support/highland';
import { read, saving, testOnBoth } from './support';

type Words = _.Stream<string>;

/** A step that adds `suffix` to each word, and to `calls` when it is called. */
const suffixing = (suffix: string, calls: string[]) => (words: Words) => {
  calls.push(suffix);
  return words.map((word) => word + suffix);
};

testOnBoth('a pipeline calls its steps when it is made, and not again for its first use', async (t, _) => {
  const calls: string[] = [];
  const pipeline = _.pipeline(suffixing('!', calls), suffixing('?', calls));
  t.deepEqual(calls, ['!', '?']);
  t.deepEqual(await read(_(['what']).through(pipeline)), ['what!?']);
  t.deepEqual(calls, ['!', '?']);
});

test('a step that is not ready when the pipeline is made is called again at the first use', (t) => {
  const later: { suffix?: string } = {};
  const pipeline = _.pipeline((words: Words) => suffixing(later.suffix ?? fail(), [])(words));
  t.throws(() => _(['a']).through(pipeline), { is: boom });
  later.suffix = '!';
  t.deepEqual(record(_(['a']).through(pipeline)), ['a!', _.nil]);
});

test('what the steps opened is released with a pipeline that was never used', (t) => {
  const opened: ReturnType<typeof resource>[] = [];
  const pipeline = _.pipeline((words: Words) => {
    const footer = resource();
    opened.push(footer);
    return words.concat(footer.stream).take(2);
  });
  pipeline.destroy();
  t.deepEqual(
    opened.map(({ state }) => state.isReleased),
    [true],
  );
  t.deepEqual(record(_(['a']).through(pipeline)), ['a', 0, _.nil]);
});

test('a pipeline calls its steps afresh for each further use', (t) => {
  const calls: string[] = [];
  const pipeline = _.pipeline(suffixing('!', calls));
  const uses = ['a', 'b', 'c'].map((word) => _([word]).through(pipeline));
  t.deepEqual(uses.map(record), [
    ['a!', _.nil],
    ['b!', _.nil],
    ['c!', _.nil],
  ]);
  t.is(calls.length, 3);
});

testOnBoth('what is written to an unread pipeline reaches a transform in it', async (t, _) => {
  const saved: unknown[] = [];
  const target = saving(saved);
  const pipeline = _.pipeline(suffixing('!', []), target);
  pipeline.write('a');
  pipeline.end();
  await once(target, 'finish');
  t.deepEqual(saved, ['a!']);
});

testOnBoth('so does what goes through one', async (t, _) => {
  const saved: unknown[] = [];
  const target = saving(saved);
  _(['a', 'b']).through(_.pipeline(suffixing('!', []), target));
  await once(target, 'finish');
  t.deepEqual(saved, ['a!', 'b!']);
});

/** A rule that answers one event with its name, asynchronously. */
const rule = (_: Library, name: string, wanted: string) =>
  _.pipeline((events: Words) =>
    events
      .filter((event) => event === wanted)
      .map(() => _(Promise.resolve(name)))
      .parallel(2),
  );

testOnBoth('pipelines over a stream and its observer answer in the order of the events', async (t, _) => {
  const events = _(['created', 'paid']);
  const rules = [
    events.observe().through(rule(_, 'welcome', 'created')),
    events.through(rule(_, 'receipt', 'paid')),
  ];
  t.deepEqual(await read(_(rules).merge()), ['welcome', 'receipt']);
});

testOnBoth('so they do with an operator between the observed stream and the pipeline', async (t, _) => {
  const events = _(['created', 'paid']);
  const rules = [
    events
      .observe()
      .map(String)
      .through(rule(_, 'welcome', 'created')),
    events.map(String).through(rule(_, 'receipt', 'paid')),
  ];
  t.deepEqual(await read(_(rules).merge()), ['welcome', 'receipt']);
});

test('over a source that is not shared, a pipeline runs at once', (t) => {
  t.deepEqual(record(_(['a']).through(_.pipeline(suffixing('!', [])))), ['a!', _.nil]);
});
