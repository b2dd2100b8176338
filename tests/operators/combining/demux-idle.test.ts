import test from 'ava';
import fc from 'fast-check';
import { _, boom, installClock, record, useClock } from '../../support';
import { paced, seeded } from '../../support/properties';

const key = (word: string) => word.charAt(0);

/** Each key's stream as one text, when it ends. */
const runsOf = (pairs: _.Stream<[string, _.Stream<string>]>) =>
  pairs.map(([, words]) => words.join(' ').map((text) => `${text} @${Date.now()}`)).merge();

test.serial('a key ends when it has been idle, and a later value opens it anew', (t) => {
  const clock = useClock(t);
  const { stream } = paced([
    ['a1', 0],
    ['b1', 0],
    ['a2', 9],
    ['a3', 9],
    ['b2', 0],
    ['c1', 15],
  ]);
  const items = record(runsOf(_.demux(key, { idle: 10 }, stream)));
  clock.runAll();
  t.deepEqual(items, ['b1 @10', 'a1 a2 a3 @28', 'b2 @28', 'c1 @33', _.nil]);
  t.is(Date.now(), 33);
});

test.serial('a key that is not read keeps its values, and stops holding the others back', (t) => {
  const clock = useClock(t);
  const pairs = record(_(['a1', 'a2', 'b1']).demux(key, { idle: 10 })) as [string, _.Stream<string>][];
  t.is(pairs.length, 1);
  clock.tick(10);
  t.is(pairs[1]?.[0], 'b');
  t.deepEqual(pairs[0]?.[1].toArraySync(), ['a1', 'a2']);
});

test.serial('a key whose stream was destroyed is dropped until it has been idle', (t) => {
  const clock = useClock(t);
  const { stream } = paced([
    ['a1', 0],
    ['a2', 9],
    ['a3', 9],
    ['a4', 11],
  ]);
  const items = record(stream.demux(key, { idle: 10 }).map(([, words]) => (words.destroy(), Date.now())));
  clock.runAll();
  t.deepEqual(items, [0, 29, _.nil]);
});

test.serial('no way of stopping leaves a timer', (t) => {
  const clock = useClock(t);
  const stops: ((input: _.Stream<string>, runs: _.Stream<string>) => unknown)[] = [
    (input) => input.end(),
    (input) => input.destroy(boom),
    (_input, runs) => runs.destroy(),
  ];
  for (const stop of stops) {
    const input = _<string>();
    const runs = runsOf(input.demux(key, { idle: 1000 }));
    record(runs);
    input.write('a1');
    input.write('b1');
    stop(input, runs);
    clock.tick(1);
    t.is(clock.countTimers(), 0);
  }
});

test.serial('after an early finish of the pairs, the source is released with the last key', (t) => {
  const clock = useClock(t);
  const { stream, state } = paced([
    ['a1', 0],
    ['b1', 5],
    ['b2', 50],
  ]);
  const items = record(runsOf(stream.demux(key, { idle: 10 }).take(1)));
  clock.tick(12);
  t.deepEqual([items, state.releases], [['a1 @10', _.nil], 1]);
});

test('a wrong idle time throws at the call', (t) => {
  for (const options of [5, { idle: -1 }, { idle: '5' }])
    t.throws(() => _(['a']).demux(key, options as never), { code: 'STRATH_INVALID_ARGUMENT' });
});

test.serial("each key's values are cut into runs at the pauses that are longer than the idle time", (t) => {
  const arrivals = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.constantFrom(0, 2, 4, 8)), {
    size: 'medium',
  });
  const property = fc.property(arrivals, (input) => {
    const clock = installClock();
    const words = input.map(([letter, delay], index): [string, number] => [letter + String(index), delay]);
    const items = record(
      paced(words)
        .stream.demux(key, { idle: 5 })
        .map(([, values]) => values.collect())
        .merge(),
    );
    clock.runAll();
    clock.uninstall();
    const runs: { words: string[]; last: number }[] = [];
    let now = 0;
    for (const [word, delay] of words) {
      now += delay;
      const run = runs.find((other) => other.words[0]?.startsWith(key(word)) && now - other.last < 5);
      if (run === undefined) runs.push({ words: [word], last: now });
      else Object.assign(run, { words: [...run.words, word], last: now });
    }
    t.is(items.pop(), _.nil);
    t.deepEqual(items.toSorted(), runs.map((run) => run.words).toSorted());
  });
  fc.assert(property, seeded());
});
