// Faults of the operators that go by time.
import type { _ } from '../../support';
import type { Flaw, Planted } from './plant';

const strays = (operator: string): Planted['caughtBy'] => [
  'timing',
  `${operator} strayed from its timetable`,
];
const WRONG_WINDOWS: Planted['caughtBy'] = ['windows', 'windowByTime gave wrong windows'];

const emitsNothing: Flaw = ({ self }) => self.filter(() => false);
const isOff: Flaw = ({ self }) => self;
const takesLonger: Flaw = ({ usual }, milliseconds: number, ...rest) => usual(milliseconds + 1, ...rest);

export const inTiming: Planted[] = [
  { name: 'debounce emits nothing', caughtBy: strays('debounce'), flaws: { debounce: emitsNothing } },
  { name: 'debounce waits 1 ms too long', caughtBy: strays('debounce'), flaws: { debounce: takesLonger } },
  { name: 'throttle emits nothing', caughtBy: strays('throttle'), flaws: { throttle: emitsNothing } },
  {
    name: 'throttle shuts for 1 ms too long',
    caughtBy: strays('throttle'),
    flaws: { throttle: takesLonger },
  },
  { name: 'ratelimit is off', caughtBy: strays('ratelimit'), flaws: { ratelimit: isOff } },
  {
    name: 'ratelimit lets one value through in a period',
    caughtBy: strays('ratelimit'),
    flaws: { ratelimit: ({ usual }, _count, milliseconds) => usual(1, milliseconds) },
  },
  {
    name: 'batchWithTimeOrCount ignores the time',
    caughtBy: strays('batchWithTimeOrCount'),
    flaws: { batchWithTimeOrCount: ({ self }, _milliseconds, size: number) => self.batch(size) },
  },
  { name: 'timeout is off', caughtBy: strays('timeout'), flaws: { timeout: isOff } },
  {
    name: "timeout counts a slow reader's time",
    caughtBy: strays('timeout'),
    flaws: { timeout: ({ usual }, milliseconds) => usual(milliseconds).buffer(100) },
  },
  { name: 'heartbeat never beats', caughtBy: strays('heartbeat'), flaws: { heartbeat: isOff } },
  {
    name: 'demux never ends an idle key',
    caughtBy: strays('demux with idle keys'),
    flaws: { demux: ({ usual }, key) => usual(key) },
  },
  {
    name: 'switchMap never switches',
    caughtBy: strays('switchMap'),
    flaws: { switchMap: ({ self }, open: (value: number) => Promise<number>) => self.flatMap(open) },
  },
  { name: 'interval ticks 1 ms late', caughtBy: strays('interval'), flaws: { '_.interval': takesLonger } },
  {
    name: 'retry does not back off',
    caughtBy: strays('retry'),
    flaws: { '_.retry': ({ usual }, open, options: object) => usual(open, { ...options, factor: 1 }) },
  },
  {
    name: 'a full buffer drops at the wrong end',
    caughtBy: strays('buffer that drops the oldest'),
    flaws: {
      buffer: ({ usual }, size, options: _.BufferOptions) =>
        usual(size, { ...options, overflow: 'dropNewest' }),
    },
  },
  {
    name: 'windowByTime ignores lateness',
    caughtBy: WRONG_WINDOWS,
    flaws: { windowByTime: ({ usual }, options: object) => usual({ ...options, lateness: 0 }) },
  },
  {
    name: 'windowByTime holds its windows until the end',
    caughtBy: WRONG_WINDOWS,
    flaws: { windowByTime: ({ usual }, options) => usual(options).collect().sequence() },
  },
];
