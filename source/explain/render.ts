import type { StageReport } from './graph';

/** The result of `explain({ format: 'json' })`. */
export interface Explanation {
  /** The streams and consumers. Each comes after the streams that it reads. */
  stages: StageReport[];
  /** One sentence, which begins "waiting for". */
  cause: string;
}

function titleOf({ name, label }: StageReport): string {
  return label === undefined ? name : `${name} ${JSON.stringify(label)}`;
}

function statusOf({ state, backlog }: StageReport): string {
  return backlog === 0 ? state : `${state}, backlog ${backlog}`;
}

/** A line for each stage. One that does not simply read the line above says what it reads. */
export function asText({ stages, cause }: Explanation): string {
  const rows = stages.map((stage) => {
    const { id, inputs, site } = stage;
    const isPlain = inputs.length === 1 && inputs[0] === id - 1;
    const from =
      inputs.length === 0 ? '' : isPlain ? '↳ ' : `${inputs.map((input) => `#${input}`).join(' ')} ↳ `;
    return { head: `#${id}`.padEnd(`#${stages.length - 1} `.length) + from + titleOf(stage), stage, site };
  });
  const width = rows.reduce((widest, { head }) => Math.max(widest, Math.min(head.length, 60)), 0);
  const lines = rows.map(
    ({ head, stage, site }) =>
      `${head.padEnd(width)}  ${statusOf(stage)}${site === undefined ? '' : `  at ${site}`}`,
  );
  return [...lines, cause].join('\n');
}

export function asMermaid({ stages, cause }: Explanation): string {
  const nodes = stages.map((stage) => `s${stage.id}["${escaped(titleOf(stage))}<br>${statusOf(stage)}"]`);
  const edges = stages.flatMap(({ id, inputs }) => inputs.map((input) => `s${input} --> s${id}`));
  return ['flowchart TD', ...nodes, ...edges, `cause>"${escaped(cause)}"]`].join('\n  ');
}

/** Whatever could be markup, Markdown, an icon or a directive becomes an entity. */
function escaped(text: string): string {
  return text.replace(/[^\p{L}\p{N} ,.-]/gu, (character) => `#${character.codePointAt(0) as number};`);
}
