import { foldsOf } from '../explain/fold';
import type { Listing } from '../explain/graph';
import { durationOf, figuresOf, headOf, percentOf } from '../explain/render';
import type { Figures } from './figures';

interface Column {
  readonly title: string;
  /** On a narrow terminal, the column with the highest goes first. */
  readonly rank: number;
  cell(figures: Figures, elapsed: number): string;
}

const BAR_WIDTH = 10;

/** Columns are dropped before the names get less room than this. */
const NAME_WIDTH = 24;

const COLUMNS: Column[] = [
  { title: 'values', rank: 1, cell: ({ values }) => values.toLocaleString('en') },
  { title: 'per s', rank: 5, cell: ({ values }, elapsed) => rateOf((values * 1000) / Math.max(elapsed, 1)) },
  { title: 'errors', rank: 2, cell: ({ errors }) => (errors === 0 ? '' : errors.toLocaleString('en')) },
  { title: 'busy', rank: 0, cell: ({ busy }) => percentOf(busy) },
  { title: '', rank: 3, cell: ({ busy }) => '█'.repeat(Math.round(busy * BAR_WIDTH)).padEnd(BAR_WIDTH, '·') },
  { title: 'running', rank: 6, cell: ({ running }) => String(running ?? '') },
  {
    title: 'retries',
    rank: 7,
    cell: ({ retries = 0 }) => (retries === 0 ? '' : retries.toLocaleString('en')),
  },
  { title: 'p50', rank: 4, cell: ({ latency }) => (latency ? durationOf(latency.p50) : '') },
  { title: 'p99', rank: 8, cell: ({ latency }) => (latency ? durationOf(latency.p99) : '') },
];

/** The lines of the live table, of which there are at most `height`. Rows that do not fit are the least busy. */
export function tableOf({ stages, summary }: Listing, width: number, height: number): string[] {
  const { bottleneck, elapsed = 0 } = summary ?? {};
  // States change with every value, and would have the rows jump about.
  const alike = stages.map((stage) => ({ ...stage, state: 'flowing' as const, backlog: 0 }));
  const all = foldsOf(alike, bottleneck).map((fold) => ({
    name: `${fold.stages[0].id === bottleneck ? '▶' : ' '} ${headOf(fold)}`,
    figures: figuresOf(fold) as Figures,
  }));
  const room = Math.max(all.length < height ? all.length : height - 2, 1);
  const busiest = new Set(all.toSorted((a, b) => b.figures.busy - a.figures.busy).slice(0, room));
  const rows = all.filter((row) => busiest.has(row));
  const names = ['  stage', ...rows.map(({ name }) => name)];
  const longest = Math.max(...names.map(widthOf));
  let columns = COLUMNS.map((column) => {
    const cells = [column.title, ...rows.map(({ figures }) => column.cell(figures, elapsed))];
    return { rank: column.rank, cells, width: Math.max(...cells.map(({ length }) => length)) + 2 };
  }).filter(({ cells }) => cells.slice(1).some((cell) => cell !== ''));
  const left = (): number => columns.reduce((rest, column) => rest - column.width, width);
  for (let rank = COLUMNS.length; rank > 0 && left() < Math.min(longest, NAME_WIDTH); rank--)
    columns = columns.filter((column) => column.rank < rank);
  const nameWidth = Math.min(longest, left());
  const lines = names.map((name, row) => {
    const cells = columns.map((column) => (column.cells[row] as string).padStart(column.width));
    return fitted(name, nameWidth) + cells.join('');
  });
  if (rows.length < all.length) lines.push(`  and ${all.length - rows.length} more`);
  return lines.map((line) => fitted(line, width).trimEnd());
}

/** The text, cut or padded to so many cells of a terminal. What a terminal would obey is replaced. */
export function fitted(text: string, width: number): string {
  const safe = text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '\uFFFD');
  const isCut = widthOf(safe) > width;
  let [kept, used] = ['', 0];
  for (const character of safe) {
    const next = used + widthOf(character);
    if (isCut && next >= width) break;
    [kept, used] = [kept + character, next];
  }
  if (isCut && width > 0) [kept, used] = [`${kept}…`, used + 1];
  return kept + ' '.repeat(Math.max(width - used, 0));
}

const WIDE =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3ffff}]/u;

function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += /\p{Mn}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return width;
}

function rateOf(rate: number): string {
  return rate < 10 ? rate.toFixed(1) : Math.round(rate).toLocaleString('en');
}
