// Feeds one timed operator by a timetable. It must emit what its model says, each item at its millisecond.
import type { _ } from '../../support';
import type { Dice } from '../dice';
import type { Library } from '../library';
import type { Scene } from '../scene';
import { type Event, type Settings, timed } from './timed-operators';
import { codeOf, namesOf, subjectOf } from './trial';

function draw(dice: Dice, library: Library) {
  const gap = () => dice.oneOf([1, 0, 0, 2, 3, 4, 5, 7, 12]);
  // The releases before 0.3.0 have no heartbeat.
  const operator = dice.oneOf(
    namesOf(timed).filter((name) => name !== 'heartbeat' || 'heartbeat' in library._),
  );
  const { isForSlowReaders = false } = timed[operator];
  return {
    operator,
    milliseconds: dice.between(1, 8),
    count: dice.between(1, 4),
    rest: isForSlowReaders ? dice.oneOf([0, 0, 1, 3, 10]) : 0,
    /** How long after the one before each item comes. A value is its place in this list. */
    items: dice.listOf(0, 14, () => ({ gap: gap(), isError: dice.oneIn(10) || undefined })),
    endGap: gap(),
  };
}

type Plan = ReturnType<typeof draw>;

function timetableOf({ items, endGap }: Plan): Event[] {
  let time = 1;
  const events = items.map(({ gap, isError }, index): Event => [(time += gap), isError ? 'error' : index]);
  return [...events, [time + endGap, 'end']];
}

/** Its timers are all set first, so an item comes before any timer of the library's in the same millisecond. */
function sourceOf(timetable: Event[], { clock, library }: Scene): _.Stream<number> {
  const source = library._<number>();
  for (const [time, item] of timetable) {
    clock.schedule(() => {
      if (!source.writable) return;
      if (item === 'end') source.end();
      else if (item === 'error') source.writeError(new Error('error'));
      else source.write(item as number);
    }, time);
  }
  return source;
}

/** Reads a stream to its end, with a rest after each item. The list fills as the items come. */
function record(stream: _.Stream<unknown>, { rest }: Settings, scene: Scene): Event[] {
  const events: Event[] = [];
  const pull = () =>
    stream.pull((error: Error | null, value) => {
      const isEnd = scene.library._.isNil(value);
      const item = error ? codeOf(error) : isEnd ? 'end' : String(value);
      events.push([scene.clock.now, item]);
      scene.note(`the reader gets ${item}`);
      if (isEnd) return;
      if (rest === 0) pull();
      else scene.clock.schedule(pull, rest);
    });
  pull();
  return events;
}

const show = (events: Event[]) => events.map(([time, item]) => `${item} at ${time}`).join('; ');

async function run(plan: Plan, scene: Scene): Promise<void> {
  const { build, model } = timed[plan.operator];
  const timetable = timetableOf(plan);
  let events: Event[] = [];
  await scene.settle(() => (events = record(build(sourceOf(timetable, scene), plan, scene), plan, scene)));
  const [got, expected] = [show(events), show(model(timetable, plan))];
  scene.expect(
    got === expected,
    `${plan.operator} strayed from its timetable`,
    `[${got}], not [${expected}]`,
  );
}

export const timing = subjectOf({ name: 'timing', draw, run });
