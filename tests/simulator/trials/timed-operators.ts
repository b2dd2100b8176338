// The operators that go by the clock, each with a model that turns a timetable of input into one of output.
import type { _ } from '../../support';
import type { Scene } from '../scene';

/** An input value is a number. A string is `'end'`, an error's code or message, or an output as text. */
export type Event = [time: number, item: number | string];

export interface Settings {
  milliseconds: number;
  count: number;
  /** How long the reader rests after each item. */
  rest: number;
}

interface Timed {
  build: (source: _.Stream<number>, settings: Settings, scene: Scene) => _.Stream<unknown>;
  model: (input: Event[], settings: Settings) => Event[];
  /** Whether the model allows for a reader that rests. */
  isForSlowReaders?: boolean;
}

const isValue = (item: Event[1]) => typeof item === 'number';

/** For operators that hold values until a deadline: `deadlineOf` is asked as each value joins those held. */
function holding(
  input: Event[],
  deadlineOf: (held: Event[]) => number | 'now',
  emit: (held: Event[]) => Event[1],
): Event[] {
  const output: Event[] = [];
  let [held, deadline] = [[] as Event[], Infinity];
  const release = (time: number) => {
    if (held.length > 0) output.push([time, emit(held)]);
    [held, deadline] = [[], Infinity];
  };
  for (const [time, item] of input) {
    if (deadline < time) release(deadline);
    if (item === 'end') release(time);
    if (!isValue(item)) output.push([time, item]);
    else {
      held.push([time, item]);
      const due = deadlineOf(held);
      if (due === 'now') release(time);
      else deadline = due;
    }
  }
  return output;
}

const first = (events: Event[]) => events[0] as Event;
const last = (events: Event[]) => events.at(-1) as Event;
const listed = (events: Event[]) => events.map(([, item]) => item).join();

/** When a reader that has had these items asks for the next. */
const askedAt = (output: Event[], rest: number) => (output.length === 0 ? 0 : last(output)[0] + rest);

/** A buffer that never pauses its source. Its input has no errors. */
function dropping(overflow: 'dropOldest' | 'dropNewest'): Timed {
  return {
    build: (source, { count }) => source.errors(() => {}).buffer(count, { overflow }),
    isForSlowReaders: true,
    model(input, { count, rest }) {
      const [output, held] = [[] as Event[], [] as Event[]];
      const serveBefore = (time: number) => {
        while (held.length > 0 && askedAt(output, rest) < time)
          output.push([askedAt(output, rest), (held.shift() as Event)[1]]);
      };
      for (const event of input.filter(([, item]) => item !== 'error')) {
        const [time, item] = event;
        serveBefore(time);
        if (held.length === 0 && (rest === 0 || askedAt(output, rest) < time)) output.push(event);
        else if (held.length < count || item === 'end') held.push(event);
        else if (overflow === 'dropOldest') held.splice(0, count, ...held.slice(1), event);
      }
      serveBefore(Infinity);
      return output;
    },
  };
}

const operators = {
  throttle: {
    build: (source, { milliseconds }) => source.throttle(milliseconds),
    model(input, { milliseconds }) {
      let opensAt = 0;
      return input.filter(([time, item]) => {
        if (!isValue(item)) return true;
        if (time < opensAt) return false;
        opensAt = time + milliseconds;
        return true;
      });
    },
  },

  debounce: {
    build: (source, { milliseconds }) => source.debounce(milliseconds),
    model: (input, { milliseconds }) =>
      holding(
        input,
        (held) => last(held)[0] + milliseconds,
        (held) => last(held)[1],
      ),
  },

  batchWithTimeOrCount: {
    build: (source, { milliseconds, count }) => source.batchWithTimeOrCount(milliseconds, count),
    model: (input, { milliseconds, count }) =>
      holding(input, (held) => (held.length === count ? 'now' : first(held)[0] + milliseconds), listed),
  },

  ratelimit: {
    build: (source, { milliseconds, count }) => source.ratelimit(count, milliseconds),
    isForSlowReaders: true,
    model(input, { milliseconds, count, rest }) {
      const [output, passed] = [[] as Event[], [] as number[]];
      for (const [time, item] of input) {
        const allowedAt = isValue(item) ? (passed.at(-count) ?? -Infinity) + milliseconds : 0;
        output.push([Math.max(time, askedAt(output, rest), allowedAt), item]);
        if (isValue(item)) passed.push(last(output)[0]);
      }
      return output;
    },
  },

  timeout: {
    build: (source, { milliseconds }) => source.timeout(milliseconds),
    isForSlowReaders: true,
    model(input, { milliseconds, rest }) {
      const output: Event[] = [];
      for (const [time, item] of input) {
        const asked = askedAt(output, rest);
        const limit = asked + milliseconds;
        if (time > limit) return [...output, [limit, 'STRATH_TIMEOUT'], [limit + rest, 'end']];
        output.push([Math.max(time, asked), item]);
      }
      return output;
    },
  },

  heartbeat: {
    build: (source, { milliseconds }) => source.heartbeat(milliseconds, 'beat'),
    isForSlowReaders: true,
    model(input, { milliseconds, rest }) {
      const output: Event[] = [];
      for (const [time, item] of input) {
        while (askedAt(output, rest) + milliseconds < time)
          output.push([askedAt(output, rest) + milliseconds, 'beat']);
        output.push([Math.max(time, askedAt(output, rest)), item]);
      }
      return output;
    },
  },

  'demux with idle keys': {
    build: (source, { milliseconds }) =>
      source
        .demux(() => 'key', { idle: milliseconds })
        .map(([, values]) => values.collect())
        .merge(),
    model: (input, { milliseconds }) => holding(input, (held) => last(held)[0] + milliseconds, listed),
  },

  switchMap: {
    build: (source, { milliseconds }, scene) =>
      source.errors(() => {}).switchMap((value) => scene.sleep(milliseconds).then(() => value)),
    model(input, { milliseconds }) {
      const values = input.filter(([, item]) => isValue(item));
      const output = values
        .map(([time, item]): Event => [time + milliseconds, item])
        .filter(([time], index) => time < (values[index + 1]?.[0] ?? Infinity));
      return [...output, [Math.max(last(input)[0], askedAt(output, 0)), 'end']];
    },
  },

  interval: {
    build: (_source, { milliseconds, count }, { library }) => library._.interval(milliseconds).take(count),
    model: (_input, { milliseconds, count }) => [
      ...Array.from({ length: count }, (_unused, index): Event => [(index + 1) * milliseconds, index]),
      [count * milliseconds, 'end'],
    ],
  },

  retry: {
    build: (_source, { milliseconds, count }, { library: { _ } }) =>
      _.retry(() => _.of(0).concat(_.fromError(new Error('error'))), {
        attempts: count,
        delay: milliseconds,
        factor: 3,
        maxDelay: 20,
      }),
    model(_input, { milliseconds, count }) {
      const output: Event[] = [[0, 0]];
      for (let retry = 0; retry < count - 1; retry++)
        output.push([last(output)[0] + Math.min(milliseconds * 3 ** retry, 20), 0]);
      const [time] = last(output);
      return [...output, [time, 'error'], [time, 'end']];
    },
  },

  'buffer that drops the oldest': dropping('dropOldest'),
  'buffer that drops the newest': dropping('dropNewest'),
} satisfies Record<string, Timed>;

export const timed: Record<keyof typeof operators, Timed> = operators;
