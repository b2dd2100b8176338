// Writes the results as Markdown, which reads well in a terminal too.
const { availableParallelism, cpus, totalmem } = require('node:os');
const { format } = require('prettier');

const figure = (n) => (n >= 100 ? Math.round(n).toLocaleString('en') : n.toPrecision(n >= 1 ? 3 : 2));
const judged = (text, isMet) => (isMet ? text : `**${text}, missed**`);
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

const MOST_GROWTH = 12;

/** The ratios that a workload is held to: that to the fastest peer, and any others that it names. */
function targetsOf({ targets, fastestPeer, times }) {
  return Object.entries({ [fastestPeer]: 1, ...targets }).filter(([name]) => name in times);
}

function growthCells({ growth }) {
  if (growth === undefined) return ['', ''];
  const { factor, heaps } = growth;
  return [
    judged(`${figure(factor)}×`, factor <= MOST_GROWTH),
    heaps.map((bytes) => (bytes / 1e6).toFixed(1)).join(', '),
  ];
}

function contestRow(contest) {
  const { name: workload, title, times, firstTimes, fastestFirstPeer, firstRatio } = contest;
  const verdicts = targetsOf(contest).map(([name, least]) => {
    const ratio = times[name] / times.strath;
    return judged(
      `${figure(ratio)}× ${name}${least === 1 ? '' : ` (target ${figure(least)})`}`,
      ratio >= least,
    );
  });
  const others = Object.entries(times)
    .filter(([name]) => !name.startsWith('strath'))
    .sort(([, a], [, b]) => a - b)
    .map(([name, time]) => `${name} ${figure(time)}`);
  return [
    `**${workload}**: ${title}`,
    `${figure(times.strath)} (${figure(firstTimes.strath)})`,
    verdicts.join('; '),
    fastestFirstPeer === undefined ? '' : `${figure(firstRatio)}× ${fastestFirstPeer}`,
    others.join(', '),
    ...growthCells(contest),
  ];
}

function variantRows({ name: workload, times, firstTimes, fastestPeer }) {
  return Object.keys(times)
    .filter((name) => name.startsWith('strath, '))
    .map((name) => [
      `${workload}, with \`${name.slice('strath, '.length)}\``,
      `${figure(times[name])} (${figure(firstTimes[name])})`,
      fastestPeer === undefined ? '' : `${figure(times[fastestPeer] / times[name])}× ${fastestPeer}`,
    ]);
}

function contestTable(contests) {
  const head = ['Workload', 'Strath, ms (first run)', 'Speed', 'First run', 'Others, ms'];
  if (contests.some(({ growth }) => growth !== undefined))
    head.push(`Time for 10× the input (target ${MOST_GROWTH}×)`, 'Heap at 1× and 10×, MB');
  const rows = contests.flatMap((contest) => [contestRow(contest), ...variantRows(contest)]);
  return table(
    head,
    rows.map((row) => head.map((_title, column) => row[column] ?? '')),
  );
}

/** Threads and BullMQ are left out, as what they are measured against is no other library. */
function meansOf(contests) {
  const counted = contests.filter(({ isScaling, ratio }) => !isScaling && Number.isFinite(ratio));
  if (counted.length < 2) return [];
  const meanOf = (key, least) => {
    const mean = Math.exp(counted.reduce((sum, contest) => sum + Math.log(contest[key]), 0) / counted.length);
    return judged(`${figure(mean)}× (target ${least})`, mean >= least);
  };
  return [
    `Geometric mean of the speed against the fastest peer, over ${counted.length} workloads: ${meanOf('ratio', 2)}. On first runs: ${meanOf('firstRatio', 1)}.`,
  ];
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
          judged(`${figure(share)} (target 0.25)`, share <= 0.25),
        ],
        [
          '`require`, in CPU time',
          `${figure(load.strath)} ms`,
          `highland ${figure(load.highland)} ms`,
          judged(`${figure(load.strath / load.highland)} (target 2.5)`, load.strath <= 2.5 * load.highland),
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

function reportOf({ contests, costs, rounds, clock }) {
  const sections = [
    `Node ${process.versions.node} on ${process.platform}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB. Rounds: ${rounds}. Clock: ${clock}.`,
    ...(contests.length === 0 ? [] : [contestTable(contests), ...meansOf(contests)]),
    ...(costs === undefined ? [] : costSection(costs)),
  ];
  return format(sections.join('\n\n'), { parser: 'markdown' });
}

module.exports = { figure, reportOf };
