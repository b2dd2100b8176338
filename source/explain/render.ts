import type { Figures, Stats } from '../monitor/figures';
import { type Fold, foldsOf } from './fold';
import type { StageReport } from './graph';

/** The result of `explain({ format: 'json' })`. That of a monitored stream has all that `stats` gives. */
export interface Explanation extends Partial<Omit<Stats, 'stages'>> {
  /** The streams and consumers. Each comes after the streams that it reads. */
  stages: StageReport[];
  /** One sentence, which begins "waiting for". */
  cause: string;
}

export function titleOf({ name, label }: StageReport): string {
  return label === undefined ? name : `${name} ${JSON.stringify(label)}`;
}

function statusOf({ state, backlog }: StageReport): string {
  return backlog === 0 ? state : `${state}, backlog ${backlog}`;
}

export function headOf({ stages }: Fold): string {
  return titleOf(stages[0]) + (stages.length > 1 ? ` ×${stages.length}` : '');
}

export function percentOf(share: number): string {
  return `${Math.round(share * 100)}%`;
}

export function durationOf(milliseconds: number): string {
  const [amount, unit] = milliseconds < 1000 ? [milliseconds, 'ms'] : [milliseconds / 1000, 's'];
  return `${amount.toFixed(amount < 1 ? 2 : amount < 10 ? 1 : 0)} ${unit}`;
}

/** The counts of a fold's stages added up, and the times of the busiest. */
export function figuresOf({ stages }: Fold): Figures | undefined {
  const { busy, latency } = stages.reduce((best, stage) =>
    (stage.busy ?? 0) > (best.busy ?? 0) ? stage : best,
  );
  if (busy === undefined) return undefined;
  const sum = (name: Exclude<keyof Figures, 'latency'>): number =>
    stages.reduce((total, stage) => total + (stage[name] ?? 0), 0);
  const calls = latency && { running: sum('running'), retries: sum('retries'), latency };
  return { values: sum('values'), errors: sum('errors'), busy, ...calls };
}

function phrasesOf(fold: Fold): string[] {
  const figures = figuresOf(fold);
  if (figures === undefined) return [];
  const { busy, errors, latency, retries = 0, running = 0, values } = figures;
  const times = latency ? [`p50 ${durationOf(latency.p50)}`, `p99 ${durationOf(latency.p99)}`] : [];
  const counts = Object.entries({ errors, running, retries }).filter(([, count]) => count > 0);
  return [`busy ${percentOf(busy)}`, `values ${values}`, ...counts.map((pair) => pair.join(' ')), ...times];
}

/** A line for each stage, or fold of like ones. One that does not simply read the line above says what it reads. */
export function asText({ stages, cause, bottleneck }: Explanation): string {
  const rows = foldsOf(stages, bottleneck).map((fold, place, folds) => {
    const { inputs } = fold;
    const [stage] = fold.stages;
    const isPlain = inputs.length === 1 && inputs[0] === folds[place - 1]?.stages[0].id;
    const from =
      inputs.length === 0 ? '' : isPlain ? '↳ ' : `${inputs.map((input) => `#${input}`).join(' ')} ↳ `;
    return {
      head: `#${stage.id}`.padEnd(`#${stages.length - 1} `.length) + from + headOf(fold),
      stage,
      fold,
    };
  });
  const width = rows.reduce((widest, { head }) => Math.max(widest, Math.min(head.length, 60)), 0);
  const statusWidth = rows.reduce((widest, { stage }) => Math.max(widest, statusOf(stage).length), 0);
  const lines = rows.map(({ head, stage, fold }) => {
    const figures = phrasesOf(fold).join(', ');
    const status = figures === '' ? statusOf(stage) : `${statusOf(stage).padEnd(statusWidth)}  ${figures}`;
    const mark = stage.id === bottleneck ? '  ← bottleneck' : '';
    return `${head.padEnd(width)}  ${status}${mark}${stage.site === undefined ? '' : `  at ${stage.site}`}`;
  });
  return [...lines, cause].join('\n');
}

export function asMermaid({ stages, cause, bottleneck }: Explanation): string {
  const folds = foldsOf(stages, bottleneck);
  const nodes = folds.map((fold) => {
    const [stage] = fold.stages;
    const lines = [escaped(headOf(fold)), statusOf(stage), ...phrasesOf(fold)];
    return `s${stage.id}["${[...lines, ...(stage.id === bottleneck ? ['bottleneck'] : [])].join('<br>')}"]`;
  });
  const marks = bottleneck === undefined ? [] : [`style s${bottleneck} stroke:#d1242f,stroke-width:4px`];
  const edges = folds.flatMap(({ stages: [{ id }], inputs }) =>
    inputs.map((input) => `s${input} --> s${id}`),
  );
  return ['flowchart TD', ...nodes, ...edges, ...marks, `cause>"${escaped(cause)}"]`].join('\n  ');
}

/** Whatever could be markup, Markdown, an icon or a directive becomes an entity. */
function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{N} ,.-]/gu, (character) => `#${character.codePointAt(0) as number};`);
}
