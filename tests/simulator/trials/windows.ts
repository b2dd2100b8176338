// `windowByTime` must emit the windows of a model that keeps plain lists, each at the value that closes it.
import type { Dice } from '../dice';
import type { Scene } from '../scene';
import { codeOf, subjectOf } from './trial';

function draw(dice: Dice) {
  const length = dice.between(1, 6);
  let newest = dice.oneOf([0, -7]);
  return {
    shape: dice.oneIn(2) ? { gap: length } : { size: length, step: dice.oneOf([length, 1, 2, 7]) },
    lateness: dice.oneOf([0, 1, 4]),
    rows: dice.listOf(0, 14, () => ({
      time: (newest += dice.between(0, 4)) - dice.oneOf([0, 0, 0, 1, 3, 9]),
      key: dice.oneOf(['a', 'a', 'b']),
    })),
  };
}

type Plan = ReturnType<typeof draw>;

interface Window {
  key: string;
  start: number;
  end: number;
  /** The places of its rows in the input. */
  places: number[];
}

const show = ({ key, start, end, places }: Window) => `${key} from ${start} to ${end} has ${places.join()}`;

/** The windows that a row belongs in, if it were the only one. */
function spansOf(time: number, shape: Plan['shape']): [start: number, end: number][] {
  if (shape.gap !== undefined) return [[time, time + shape.gap]];
  const starts = Array.from({ length: shape.size }, (_unused, back) => time - back);
  return starts.filter((start) => start % shape.step === 0).map((start) => [start, start + shape.size]);
}

/** What comes out at each row, and at the end. */
function model({ shape, lateness, rows }: Plan): string[][] {
  let [open, newest] = [[] as Window[], -Infinity];
  const isOver = (end: number) => end + lateness <= newest;
  const output = rows.map(({ time, key }, place) => {
    const spans = spansOf(time, shape);
    let isTaken = spans.length === 0;
    for (const [start, end] of spans) {
      const isSame = (other: Window) =>
        shape.gap === undefined ? other.start === start : other.start < end && start < other.end;
      const joined = open.filter((other) => other.key === key && isSame(other));
      if (joined.length === 0 && isOver(end)) continue;
      isTaken = true;
      open = open.filter((other) => !joined.includes(other));
      open.push({
        key,
        start: Math.min(start, ...joined.map((other) => other.start)),
        end: Math.max(end, ...joined.map((other) => other.end)),
        places: [...joined.flatMap(({ places }) => places), place].sort((a, b) => a - b),
      });
    }
    newest = Math.max(newest, time);
    const closed = open.filter(({ end }) => isOver(end));
    open = open.filter(({ end }) => !isOver(end));
    return isTaken ? closed.map(show) : ['STRATH_LATE'];
  });
  return [...output, open.map(show)];
}

async function run(plan: Plan, scene: Scene): Promise<void> {
  const { shape, lateness, rows } = plan;
  const output: string[][] = [];
  let lastEnd = -Infinity;
  function* source() {
    for (const [place, row] of rows.entries()) {
      output.push([]);
      yield { ...row, place };
    }
    output.push([]);
  }
  await scene.settle(() =>
    scene.library
      ._(source())
      .windowByTime({ time: 'time', key: 'key', lateness, ...shape })
      .errors((error) => output.at(-1)?.push(codeOf(error)))
      .each(({ values, ...window }) => {
        scene.expect(window.end >= lastEnd, 'windows came out of order', `${window.end} after ${lastEnd}`);
        lastEnd = window.end;
        output.at(-1)?.push(show({ ...window, places: values.map(({ place }) => place) }));
      }),
  );
  // The order of windows with the same end is not promised.
  const text = (all: string[][]) =>
    all.flatMap((items, place) => items.toSorted().map((item) => `at row ${place}, ${item}`)).join('; ');
  const [got, expected] = [text(output), text(model(plan))];
  scene.expect(got === expected, 'windowByTime gave wrong windows', `[${got}], not [${expected}]`);
}

export const windows = subjectOf({ name: 'windows', draw, run });
