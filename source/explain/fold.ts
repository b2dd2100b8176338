import type { StageReport } from './graph';

/** Stages that are shown as one: the same place in each of several like branches. */
export interface Fold {
  readonly stages: [first: StageReport, ...rest: StageReport[]];
  /** The `id` of the first stage of each fold that it reads. */
  readonly inputs: number[];
}

/** Fewer like branches than this are easier to read one by one. */
const FEWEST = 4;

/** Folds like branches together. The stage with the id `apart` keeps its branch to itself. */
export function foldsOf(stages: StageReport[], apart?: number): Fold[] {
  const kinds = kindsOf(stages, apart);
  const placeOf = (id: number, inputs: number[]): string => `${kinds[id] as number} after ${inputs.join()}`;
  const siblings = new Map<string, number>();
  for (const { id, inputs } of stages)
    siblings.set(placeOf(id, inputs), (siblings.get(placeOf(id, inputs)) ?? 0) + 1);
  const folds = new Map<string, Fold>();
  const firsts: number[] = [];
  for (const stage of stages) {
    const { id } = stage;
    const inputs = [...new Set(stage.inputs.map((input) => firsts[input] ?? input))];
    const isMany = (siblings.get(placeOf(id, stage.inputs)) as number) >= FEWEST;
    const isInFold = stage.inputs.length === 1 && inputs[0] !== stage.inputs[0];
    // Of a few like siblings, each is the first of a fold of its own, which only folded branches join.
    const place = placeOf(id, inputs);
    const key = isMany || isInFold || !folds.has(place) ? place : `#${id}`;
    const fold = folds.get(key);
    if (fold === undefined) folds.set(key, { stages: [stage], inputs });
    else fold.stages.push(stage);
    firsts[id] = fold?.stages[0].id ?? id;
  }
  return [...folds.values()];
}

/** A number for each stage, which is the same for two that look the same, as does all that follows them. */
function kindsOf(stages: StageReport[], apart: number | undefined): number[] {
  const numbers = new Map<string, number>();
  const kinds: number[] = [];
  const readers = stages.map((): number[] => []);
  for (const { id, name, label, state, backlog, site, inputs } of stages.toReversed()) {
    const own = inputs.length > 1 || id === apart ? id : undefined;
    const look = JSON.stringify([name, label, state, backlog, site, own, readers[id]]);
    if (!numbers.has(look)) numbers.set(look, numbers.size);
    const kind = (kinds[id] = numbers.get(look) as number);
    for (const input of inputs) readers[input]?.push(kind);
  }
  return kinds;
}
