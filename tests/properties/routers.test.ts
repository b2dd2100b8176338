// Routers, with branches that are slow or released early, errors upstream, and any pace of source.
import test from 'ava';
import fc from 'fast-check';
import { _, boom, installClock } from '../support';
import { delays, paced, recordSlowly, seeded, type Timed } from '../support/properties';

/** How a branch is read: its delay, and after how many values it has had enough. */
type Habit = [delay: number, limit: number];

const habit = fc.tuple(delays, fc.constantFrom(Infinity, Infinity, 0, 1, 3));
const inputs = fc
  .array(fc.tuple(fc.nat(6), delays), { maxLength: 20 })
  .map((all) => all.map(([kind, delay], index): Timed<number> => [kind === 0 ? boom : index, delay]));

const read = (stream: _.Stream<unknown>, [delay, limit]: Habit) => recordSlowly(stream.take(limit), delay);
const valuesIn = (items: unknown[]) => items.filter((item) => typeof item === 'number');

/** What a branch gets of the items that are meant for it. */
function share(items: unknown[], [, limit]: Habit) {
  const last = limit === 0 ? -1 : items.indexOf(valuesIn(items)[limit - 1]);
  return [...(last === -1 && limit > 0 ? items : items.slice(0, last + 1)), _.nil];
}

/** `route` starts the readers, and gives the check to make once all is quiet. */
function testRouter(
  title: string,
  route: (
    source: _.Stream<number>,
    habits: [Habit, Habit, Habit],
    items: unknown[],
  ) => () => [actual: unknown, expected: unknown],
) {
  test.serial(title, (t) => {
    const property = fc.property(inputs, fc.tuple(habit, habit, habit), (input, habits) => {
      const clock = installClock();
      try {
        const { stream, state } = paced(input);
        const outcome = route(
          stream,
          habits,
          input.map(([item]) => item),
        );
        clock.runAll();
        t.deepEqual(...outcome());
        t.is(state.releases, 1);
      } finally {
        clock.uninstall();
      }
    });
    fc.assert(property, seeded());
  });
}

testRouter('each fork gets every item', (source, habits, items) => {
  const forks = habits.map((own) => [source.fork(), own] as const);
  const got = forks.map(([fork, own]) => read(fork, own));
  return () => [got, habits.map((own) => share(items, own))];
});

testRouter('partition gives each side its values, and both the errors', (source, [first, second], items) => {
  const [even, odd] = source.partition((n) => n % 2 === 0);
  const got = [read(even, first), read(odd, second)];
  const side = (rest: number) => items.filter((item) => typeof item !== 'number' || item % 2 === rest);
  return () => [got, [share(side(0), first), share(side(1), second)]];
});

testRouter('demux gives each key its values, and the errors once', (source, habits, items) => {
  const got = new Map<number, unknown[]>();
  const pairs = source
    .demux((n) => n % 3)
    .map(([key, values]) => got.set(key, read(values, habits[key] as Habit)).size);
  const rest = recordSlowly(pairs, habits[0][0]);
  const values = valuesIn(items);
  const keys = [...new Set(values.map((n) => n % 3))];
  return () => [
    [[...got], rest.filter((item) => typeof item !== 'number')],
    [
      keys.map((key) => [
        key,
        share(
          values.filter((n) => n % 3 === key),
          habits[key] as Habit,
        ),
      ]),
      [...items.filter((item) => item === boom), _.nil],
    ],
  ];
});

testRouter('diverge gives each item to exactly one lane, in order', (source, [[delay], ...others], items) => {
  const habits: Habit[] = [...others, [delay, Infinity]];
  const got: unknown[][] = [];
  source.diverge(3).each((lane) => got.push(read(lane, habits[got.length] as Habit)));
  const sorted = (values: number[]) => values.toSorted((a, b) => a - b);
  return () => [
    [sorted(valuesIn(got.flat())), got.flat().length, got.map(valuesIn), got.map((lane) => lane.at(-1))],
    [valuesIn(items), items.length + 3, got.map(valuesIn).map(sorted), [_.nil, _.nil, _.nil]],
  ];
});

testRouter(
  'tee gives the copy every value, and goes on when that has had enough',
  (source, [[delay], [pace, limit]], items) => {
    // `take(0)` never reads, so the copy would count as unread.
    const own: Habit = [pace, limit + 1];
    const copy = _<number>();
    const got = [read(copy, own), recordSlowly(source.tee(copy), delay)];
    return () => [got, [share(valuesIn(items), own), [...items, _.nil]]];
  },
);
