import { stripVTControlCharacters } from 'node:util';
import test, { type ExecutionContext } from 'ava';
import { _, never, range, record } from '../support';
import { useCountedTime } from './support';

/** Makes stderr a terminal of this size, or no terminal, and gives what is written to it. */
function useStderr(t: ExecutionContext, terminal: { isTTY: boolean; columns?: number; rows?: number }) {
  const stderr = {
    ...terminal,
    bytesWritten: 0,
    writes: [] as string[],
    write: (text: string) => stderr.writes.push(text),
  };
  const usual = Object.getOwnPropertyDescriptor(process, 'stderr') as PropertyDescriptor;
  Object.defineProperty(process, 'stderr', { configurable: true, value: stderr });
  t.teardown(() => void Object.defineProperty(process, 'stderr', usual));
  return stderr;
}

const linesOf = (drawing = '') =>
  stripVTControlCharacters(drawing).replace('\r', '').split('\n').slice(0, -1);

async function drawn(t: ExecutionContext, columns: number, label = 'save') {
  const { finish, sleep } = useCountedTime(t);
  const { writes } = useStderr(t, { isTTY: true, columns });
  await finish(
    _(range(10))
      .tapAsync(() => sleep(100))
      .named(label)
      .monitor('job')
      .progress({ stages: true })
      .done(),
  );
  return linesOf(writes.at(-1));
}

test.serial('the table has a row for each stage, and marks the bottleneck', async (t) => {
  t.deepEqual(await drawn(t, 100), [
    'job: 10, 10/s',
    '  stage            values  per s  busy              running     p50     p99',
    '  array                10     10    0%  ··········',
    '▶ tapAsync "save"      10     10  100%  ██████████        0  100 ms  100 ms',
    '  progress             10     10    0%  ··········',
    '  done                 10     10    0%  ··········',
  ]);
});

test.serial('a narrow terminal gets fewer columns', async (t) => {
  t.deepEqual((await drawn(t, 34)).slice(1, 4), [
    '  stage            values  busy',
    '  array                10    0%',
    '▶ tapAsync "save"      10  100%',
  ]);
});

test.serial('a label stays text, and is cut to fit', async (t) => {
  const [, , , row] = await drawn(t, 40, `\x1b[H\u009b\u202e${'注'.repeat(40)}`);
  t.is(row, '▶ tapAsync "\\u001b[H\uFFFD\uFFFD注…      10  100%');
});

test.serial('a low terminal keeps the busiest rows', (t) => {
  const { clock } = useCountedTime(t);
  const { writes } = useStderr(t, { isTTY: true, rows: 8 });
  const job = range(20)
    .reduce((chain) => chain.map(Number), _([1]))
    .mapAsync(never)
    .progress({ stages: true });
  record(job);
  clock.tick(200);
  const lines = linesOf(writes.at(-1));
  t.is(lines.length, 7);
  t.regex(lines.slice(-2).join('\n'), /^▶ mapAsync.*\n {2}and 20 more$/);
  job.destroy();
});

test.serial(
  'it is redrawn while no value passes, never over what the program has printed, and not after the end',
  (t) => {
    const { clock } = useCountedTime(t);
    const stderr = useStderr(t, { isTTY: true });
    const job = _().progress({ stages: true });
    record(job);
    clock.tick(400);
    stderr.bytesWritten += 10;
    clock.tick(200);
    t.deepEqual(
      stderr.writes.map((text) => text.includes('A\r')),
      [false, true, false],
    );
    job.destroy();
    t.is(clock.countTimers(), 0);
  },
);

test.serial('the last table has the results of later stages', async (t) => {
  const { writes } = useStderr(t, { isTTY: true });
  await _([1, 2]).progress({ stages: true }).collect().done();
  t.regex(linesOf(writes.at(-1)).at(-1) ?? '', /done +1 /);
});

test.serial('off a terminal nothing is drawn, and a report gets the figures', async (t) => {
  const { writes } = useStderr(t, { isTTY: false });
  const reports: _.Progress[] = [];
  await _([1, 2])
    .progress({ stages: true })
    .progress({ stages: true, report: (state) => reports.push(state) })
    .done();
  t.deepEqual(writes, []);
  t.like(reports.at(-1)?.stats?.stages[0], { name: 'array', values: 2 });
  t.throws(() => _([1]).progress({ stages: 1 as never }), { message: /stages must be a boolean/ });
});
