// However streams are joined, the length of the chain costs no stack.
import { _, range } from '../support';
import { edge, until } from '../support/edges';

type Join = (source: _.Stream<number>, next: _.Stream<number>) => void;

const DEPTH = 5000;

const joins: Record<string, Join> = {
  pipe: (source, next) => source.pipe(next),
  tee: (source, next) => source.tee(next).resume(),
};

function chainOf(source: _.Stream<number>, join: Join, depth = DEPTH) {
  let last = source;
  for (const next of range(depth).map(() => _<number>())) {
    join(last, next);
    last = next;
  }
  return last;
}

for (const [name, join] of Object.entries(joins)) {
  edge(`values and the end go through ${DEPTH} streams joined by ${name}`, async (t) => {
    t.deepEqual(await chainOf(_([1, 2, 3]), join).toArray(), [1, 2, 3]);
  });
}

for (const [name, join] of Object.entries(joins)) {
  edge(`back-pressure goes back through streams joined by ${name}`, async (t) => {
    for (const depth of range(20)) {
      let reads = 0;
      const source = _(range(1000)).tap(() => reads++);
      const values = chainOf(source, join, depth)[Symbol.asyncIterator]();
      t.deepEqual([(await values.next()).value, (await values.next()).value], [0, 1]);
      t.true(reads <= 2 + 2 * depth, `${reads} reads through ${depth} streams`);
    }
  });
}

edge(`a destroy goes back through ${DEPTH} streams joined by pipe`, async (t) => {
  let isReleased = false;
  const source = _.range(0, Infinity).onDestroy(() => (isReleased = true));
  for await (const n of chainOf(source, joins.pipe as Join)) if (n === 2) break;
  t.true(await until(() => isReleased));
});
