// Version 0.1.0, built from this repository's history, on one end of a queue and today's source on the other.
import test from 'ava';
import * as current from '../../source/bullmq';
import { _, range } from '../support';
import { buildRelease, hasCommit, RELEASES } from '../support/releases';
import { QUEUE, testOnRedis } from './support';

const RELEASE = RELEASES['0.1.0'];

type Build = typeof current & { _: typeof _ };

/** Fails once for every thousandth number, and always for 7. Its last results are large. */
function flakyWork() {
  const tried = new Set<number>();
  return (n: number) => {
    if (n === 7) throw Object.assign(new AggregateError([1], 'seven'), { code: 'SEVEN' });
    if (n % 1000 === 0 && tried.size < tried.add(n).size) throw new Error('not yet');
    return resultOf(n);
  };
}

const resultOf = (n: number) => (n === 3 ? undefined : [n, 'x'.repeat(n < 5000 ? 0 : 5000)]);

if (hasCommit(RELEASE)) {
  const builds = { released: buildRelease(RELEASE, 'bullmq') as Build, current: { ...current, _ } };
  const pairs = [
    ['released', ['current']],
    ['current', ['released']],
    ['released', ['released', 'current']],
    ['current', ['released', 'current']],
  ] as const;
  for (const [producer, workers] of pairs) {
    testOnRedis(`a ${producer} producer works with ${workers.join(' and ')} workers`, async (t, bench) => {
      const { connection } = bench;
      const work = flakyWork();
      const servers = workers.map((name) => builds[name].serve(QUEUE, work, { connection }));
      for (const server of servers) t.teardown(() => server.close());
      const { _: from, distribute } = builds[producer];
      const results = await from(range(6000))
        .through(distribute(QUEUE, { connection, attempts: 2, maxInFlight: 4 }))
        .errors((error, push) => push(null, `${String(error)} ${String(Reflect.get(error, 'code'))}`))
        .toArray();
      t.deepEqual(
        results,
        range(6000).map((n) => (n === 7 ? 'AggregateError: seven SEVEN' : resultOf(n))),
      );
      t.deepEqual(await bench.leftovers(), []);
    });
  }
} else test.skip(`old and new ends work together (this clone lacks commit ${RELEASE})`, (t) => t.fail());
