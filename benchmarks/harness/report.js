// Writes the results as Markdown, which reads well in a terminal too.
const { availableParallelism, cpus, totalmem } = require('node:os');
const { format } = require('prettier');

const HEADINGS = {
  core: 'Against the fastest peer',
  highland: "Highland's own idioms",
  formats: 'Text, CSV and JSON',
  scaling: 'Threads and BullMQ',
};

const figure = (n) => (n >= 100 ? Math.round(n).toLocaleString('en') : n.toPrecision(n >= 1 ? 3 : 2));
const judged = (text, isMet) => (isMet ? text : `**${text}, missed**`);
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

/** The ratios that a workload is held to: that to the fastest peer, unless it names others. */
function targetsOf({ targets, fastestPeer, times }) {
  const isNamed = Object.keys(targets).some((name) => name !== 'loop');
  return Object.entries({ ...(!isNamed && { [fastestPeer]: 1 }), ...targets }).filter(
    ([name]) => name in times,
  );
}

function contestRow(contest) {
  const { title, times, firstTimes } = contest;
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
    title,
    `${figure(times.strath)} (${figure(firstTimes.strath)})`,
    verdicts.join('; '),
    others.join(', '),
  ];
}

function variantRows({ title, times, firstTimes, fastestPeer }) {
  return Object.keys(times)
    .filter((name) => name.startsWith('strath, '))
    .map((name) => [
      `${title}, with \`${name.slice('strath, '.length)}\``,
      `${figure(times[name])} (${figure(firstTimes[name])})`,
      fastestPeer === undefined ? '' : `${figure(times[fastestPeer] / times[name])}× ${fastestPeer}`,
      '',
    ]);
}

function groupSection(group, contests) {
  const rows = contests.flatMap((contest) => [contestRow(contest), ...variantRows(contest)]);
  const ratios = contests.map(({ ratio }) => ratio).filter(Number.isFinite);
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const summary = `Geometric mean of the speed against each workload's fastest peer: ${judged(`${figure(mean)}× (target 2)`, mean >= 2)}.`;
  return [
    `### ${HEADINGS[group]}`,
    table(['Workload', 'Strath, ms (first run)', 'Speed', 'Others, ms'], rows),
    ...(group === 'core' && ratios.length > 1 ? [summary] : []),
  ];
}

function costSections(growth, { idle, load }) {
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  const share = idle.strath / idle.highland;
  return [
    '### Ten times the input',
    table(
      ['Workload', 'Time (target 12×)', 'Heap at 1× and at 10×, MB'],
      growth.map(({ title, factor, heaps }) => [
        title,
        judged(`${figure(factor)}×`, factor <= 12),
        heaps.map(megabytes).join(', '),
      ]),
    ),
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
          '`require`',
          `${figure(load.strath)} ms`,
          `rxjs ${figure(load.rxjs)} ms`,
          judged(`${figure(load.strath / load.rxjs)} (target 1)`, load.strath <= load.rxjs),
        ],
      ],
    ),
  ];
}

function reportOf({ contests, growth, costs, rounds }) {
  const groups = Object.keys(HEADINGS).filter((group) => contests.some((contest) => contest.group === group));
  const sections = [
    `Node ${process.versions.node} on ${process.platform}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB. Rounds: ${rounds}.`,
    ...groups.flatMap((group) =>
      groupSection(
        group,
        contests.filter((contest) => contest.group === group),
      ),
    ),
    ...(costs === undefined ? [] : costSections(growth, costs)),
  ];
  return format(sections.join('\n\n'), { parser: 'markdown' });
}

module.exports = { figure, reportOf };
