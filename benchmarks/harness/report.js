// Writes the results as Markdown, which reads well in a terminal too.
const { availableParallelism, cpus, totalmem } = require('node:os');
const { format } = require('prettier');
const { KINDS, MAIN_KINDS } = require('./kinds');

const figure = (n) => (n >= 100 ? Math.round(n).toLocaleString('en') : n.toPrecision(n >= 1 ? 3 : 2));
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** A loss is in bold. */
const speed = (ratio) => (ratio < 1 ? `**${figure(ratio)}×**` : `${figure(ratio)}×`);

function rowsOf({ name, times, fastestPeer, ratio, firstRatio, growth }) {
  const growthCells = growth && [
    `${figure(growth.factor)}×`,
    growth.heaps.map((bytes) => (bytes / 1e6).toFixed(1)).join(', '),
  ];
  const own = fastestPeer === undefined ? ['', '', ''] : [speed(ratio), speed(firstRatio), fastestPeer];
  const others = Object.keys(times).filter((other) => other === 'loop' || other.startsWith('strath, '));
  const otherRow = (other) =>
    other === 'loop'
      ? [`${name}, against a hand loop`, '', speed(times.loop / times.strath), '', 'loop']
      : [
          `${name}, with \`${other.slice('strath, '.length)}\``,
          figure(times[other]),
          fastestPeer ? speed(times[fastestPeer] / times[other]) : '',
          '',
          fastestPeer,
        ];
  return [[name, figure(times.strath), ...own, ...(growthCells ?? [])], ...others.map(otherRow)];
}

/** A table for each kind of program. */
function contestSections(contests) {
  return Object.entries(KINDS).flatMap(([kind, meaning]) => {
    const members = contests.filter((contest) => contest.kind === kind);
    if (members.length === 0) return [];
    const head = ['Workload', 'Strath, ms', 'Speed', 'First run', 'Against'];
    if (members.some(({ growth }) => growth !== undefined))
      head.push('Time at 10×', 'Heap at 1× and 10×, MB');
    const rows = members.flatMap(rowsOf).map((row) => head.map((_title, column) => row[column] ?? ''));
    return [`### ${capitalised(meaning)}`, table(head, rows)];
  });
}

/** The sets of workloads that are summed up. */
const SUMMARIES = [
  ...MAIN_KINDS.map((kind) => ({ label: kind, kinds: [kind] })),
  { label: 'those three together', kinds: MAIN_KINDS },
  ...Object.keys(KINDS)
    .filter((kind) => !MAIN_KINDS.includes(kind))
    .map((kind) => ({ label: kind, kinds: [kind] })),
  {
    label: 'all but queues and monitoring',
    kinds: Object.keys(KINDS).filter((kind) => !['queues', 'monitoring'].includes(kind)),
  },
];

const geometricMean = (ratios) =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

function summaryRow({ label }, contests) {
  const [slowest] = contests.toSorted((a, b) => a.ratio - b.ratio);
  return [
    label,
    `${contests.filter(({ ratio }) => ratio >= 1).length} of ${contests.length}`,
    speed(geometricMean(contests.map(({ ratio }) => ratio))),
    speed(geometricMean(contests.map(({ firstRatio }) => firstRatio))),
    `${speed(slowest.ratio)} ${slowest.name}`,
  ];
}

/** Threads and BullMQ are left out, as what they are measured against is no other library. */
function summaryOf(contests) {
  const counted = contests.filter(({ isScaling, ratio }) => !isScaling && Number.isFinite(ratio));
  if (counted.length < 2) return [];
  const shown = new Set(['']);
  const rows = SUMMARIES.flatMap((summary) => {
    const members = counted.filter(({ kind }) => summary.kinds.includes(kind));
    // In a run of a few workloads, a wider set often has just the members of a narrower one.
    const names = members.map(({ name }) => name).join();
    if (shown.has(names)) return [];
    shown.add(names);
    return [summaryRow(summary, members)];
  });
  const head = ['Kind', 'Ahead on', 'Geometric mean', 'On first runs', 'Lowest'];
  return [table(head, rows)];
}

function costSection({ idle, load, run, whole }) {
  const share = idle.strath / idle.highland;
  return [
    '### Idle streams and loading',
    table(
      ['Cost', 'Strath', 'Other', 'Ratio'],
      [
        [
          'Heap of an idle stream',
          `${figure(idle.strath)} B`,
          `highland ${figure(idle.highland)} B`,
          figure(share),
        ],
        [
          '`require`, in CPU time',
          `${figure(load.strath)} ms`,
          `highland ${figure(load.highland)} ms`,
          figure(load.strath / load.highland),
        ],
        [
          '`require` and a first pipeline',
          `${figure(run.strath)} ms`,
          `highland ${figure(run.highland)} ms`,
          figure(run.strath / run.highland),
        ],
        [
          'Those, and an operator that is [loaded on demand](package.md#loading)',
          `${figure(whole.strath)} ms`,
          `highland ${figure(whole.highland)} ms`,
          figure(whole.strath / whole.highland),
        ],
      ],
    ),
  ];
}

function reportOf({ contests, costs, rounds, clock, isQuick }) {
  const sections = [
    `Node ${process.versions.node} on ${process.platform}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB. Rounds: ${rounds}. Clock: ${clock}. Peers: ${isQuick ? 'the two strongest of each workload' : 'all'}.`,
    ...(contests.length === 0 ? [] : [...summaryOf(contests), ...contestSections(contests)]),
    ...(costs === undefined ? [] : costSection(costs)),
  ];
  return format(sections.join('\n\n'), { parser: 'markdown' });
}

module.exports = { figure, reportOf };
