import test from 'ava';
import { _, boom, record, useClock } from '../../support';

test.serial('a beat comes after each full wait, and any item starts the wait afresh', (t) => {
  const clock = useClock(t);
  const source = _<number>();
  const items = record(source.heartbeat(10, 'beat'));
  clock.tick(29);
  source.write(1);
  clock.tick(9);
  source.writeError(boom);
  clock.tick(9);
  t.deepEqual(items, ['beat', 'beat', 1, boom]);
  clock.tick(1);
  source.end();
  t.deepEqual(items.slice(4), ['beat', _.nil]);
  t.is(clock.countTimers(), 0);
});

test.serial('no time counts before there is a reader, or while it is busy', async (t) => {
  const clock = useClock(t);
  const times: number[] = [];
  const stream = _.heartbeat(10, 'beat', _<number>());
  await clock.tickAsync(100);
  const busy = () => (times.push(clock.now), new Promise((resolve) => setTimeout(resolve, 100)));
  const done = stream.mapAsync(busy).take(3).done();
  await clock.tickAsync(1000);
  await done;
  t.deepEqual(times, [110, 220, 330]);
  t.is(clock.countTimers(), 0);
});

test('it checks its arguments, and never beats with Infinity', (t) => {
  for (const milliseconds of [-1, NaN, '5', undefined])
    t.throws(() => _().heartbeat(milliseconds as number, 0), { code: 'STRATH_INVALID_ARGUMENT' });
  t.throws(() => _().heartbeat(1, _.nil), { code: 'STRATH_INVALID_ARGUMENT' });
  t.deepEqual(_([1]).heartbeat(Infinity, 0).toArraySync(), [1]);
});
