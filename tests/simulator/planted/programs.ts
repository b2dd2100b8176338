// Faults that the random programs must catch.
import { AsyncResource } from 'node:async_hooks';
import { type Planted, withOptions } from './plant';

export const inPrograms: Planted[] = [
  {
    name: 'abortOn leaves a rejection unhandled',
    caughtBy: ['programs', 'a rejection was not handled'],
    flaws: { abortOn: ({ usual }, signal) => (void Promise.reject(new Error('lost')), usual(signal)) },
  },
  {
    name: 'onDestroy never cleans up',
    caughtBy: ['programs', 'a resource was left open'],
    flaws: { onDestroy: ({ self }) => self },
  },
  {
    name: 'an abort looks like a normal end',
    caughtBy: ['programs', 'a result came up short without an error'],
    flaws: { abortOn: ({ self }, signal: AbortSignal) => self.takeUntil(signal) },
  },
  {
    name: 'explain destroys the stream',
    caughtBy: ['programs', 'the program did something else when watched'],
    flaws: { explain: ({ self }) => self.destroy(new Error('looked at')) },
  },
  {
    name: 'monitor pauses the stream',
    caughtBy: ['programs', 'the program did something else when monitored'],
    flaws: { monitor: ({ self }) => self.pause() },
  },
  {
    name: 'nothing waits for a clean-up',
    caughtBy: ['programs', 'a promise settled before a clean-up had finished'],
    flaws: {
      onDestroy: ({ usual }, cleanUp: () => Promise<void> | undefined) =>
        usual(() => void cleanUp()?.catch(() => {})),
    },
  },
  {
    name: 'drop drops one too many',
    caughtBy: ['programs', 'a consumer got wrong values'],
    flaws: { drop: ({ usual }, count: number) => usual(count + 1) },
  },
  {
    name: 'tapAsync calls in the context in which it was built',
    caughtBy: ['programs', 'an async callback ran in the wrong context'],
    flaws: {
      tapAsync: ({ usual }, effect: () => unknown, options) => usual(AsyncResource.bind(effect), options),
    },
  },
  {
    name: 'forEach ignores its signal',
    caughtBy: ['programs', 'a callback started after an abort'],
    flaws: { forEach: withOptions((options: object) => ({ ...options, signal: undefined })) },
  },
];
