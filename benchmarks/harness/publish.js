// Puts a whole run into docs/performance.md, with its chart.
const { readFileSync, writeFileSync } = require('node:fs');
const path = require('node:path');
const { figure } = require('./report');

const DOCS = path.join(__dirname, '..', '..', 'docs');
const [WIDTH, ROW, TOP, PARITY, PER_DOUBLING] = [960, 24, 56, 620, 55];

const escaped = (text) =>
  text.replaceAll('`', '').replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
const placeOf = (ratio) => Math.round(PARITY + Math.log2(ratio) * PER_DOUBLING);

/** A bar for each workload, to the right of the line where Strath is the faster. */
function chartOf(contests) {
  const height = TOP + contests.length * ROW + 10;
  const grid = [0.5, 1, 2, 4, 8].map(
    (ratio) =>
      `<path d="M${placeOf(ratio)} ${TOP - 4}V${height - 8}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>` +
      `<text x="${placeOf(ratio)}" y="${TOP - 10}" text-anchor="middle" fill="#666">${ratio}×</text>`,
  );
  const bars = contests.map(({ title, ratio, fastestPeer }, index) => {
    const [y, end] = [TOP + index * ROW, placeOf(ratio)];
    return (
      `<text x="12" y="${y + 17}">${escaped(title)}</text>` +
      `<rect x="${Math.min(end, PARITY)}" y="${y + 4}" width="${Math.abs(end - PARITY)}" height="18" fill="${ratio >= 1 ? '#2a7ab0' : '#c8622b'}"/>` +
      `<text x="${Math.max(end, PARITY) + 6}" y="${y + 17}">${figure(ratio)}× ${escaped(fastestPeer)}</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<text x="12" y="22" font-weight="bold">Strath's speed against the fastest peer on each workload</text>`,
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}

function publish(report, contests) {
  const ranked = contests
    .filter(({ isScaling, kind }) => !isScaling && kind !== 'monitoring')
    .sort((a, b) => b.ratio - a.ratio);
  writeFileSync(path.join(DOCS, 'performance.svg'), chartOf(ranked));
  const page = path.join(DOCS, 'performance.md');
  const text = readFileSync(page, 'utf8');
  writeFileSync(
    page,
    text.replace(/(?<=<!-- results -->\n).*(?=<!-- end of results -->)/s, () => `\n${report}\n`),
  );
}

module.exports = { publish };
