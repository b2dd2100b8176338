// Faults of async context.
import { AsyncResource } from 'node:async_hooks';
import type { _ } from '../../support';
import type { Planted } from './plant';

type Work = (value: number, context: _.TaskContext) => unknown;

const WRONG_CONTEXT: Planted['caughtBy'] = ['context', 'an async callback ran in the wrong context'];

/** A context that is no request's. */
const elsewhere = new AsyncResource('Elsewhere');

export const inContext: Planted[] = [
  {
    name: 'mapAsync calls in the context in which it was built',
    caughtBy: WRONG_CONTEXT,
    flaws: { mapAsync: ({ usual }, work: Work, options) => usual(AsyncResource.bind(work), options) },
  },
  {
    name: "a limiter runs every call in its first caller's context",
    caughtBy: WRONG_CONTEXT,
    flaws: {
      forEach({ usual }, work: Work, options?: { limiter?: { first?: AsyncResource } }) {
        if (options?.limiter === undefined) return usual(work, options);
        return usual((options.limiter.first ??= new AsyncResource('First')).bind(work), options);
      },
    },
  },
  {
    name: 'save loses its context',
    caughtBy: WRONG_CONTEXT,
    flaws: {
      checkpoint: ({ usual }, steps, save: Work, options) => usual(steps, elsewhere.bind(save), options),
    },
  },
  {
    name: "a call's result loses its context",
    caughtBy: ['context', "a call's result went on in the wrong context"],
    flaws: {
      filterAsync: ({ usual }, work, options) =>
        usual(work, options).consume((error, value, push, next) =>
          elsewhere.runInAsyncScope(() => (push(error, value), next())),
        ),
    },
  },
];
