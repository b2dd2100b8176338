// What a program may do to a stream at any moment, and mistakes that it may make. None changes the values.
import { same } from '../model';
import type { Part } from '../part';
import { flagsOf, type Numbers } from '../world';
import type { Operator } from '.';

/** A fault that acts on the stream at the part's moment, and leaves the chain as it is. */
const striking = (act: (s: Numbers, p: Part) => unknown, traits: Operator['traits'] = []): Operator => ({
  build: (s, p) => (p.strike(() => act(s, p)), s),
  model: same,
  traits,
});

function cut(p: Part): void {
  p.excuse();
  p.world.wasDestroyed = true;
}

const abortOn: Operator = { build: (s, p) => s.abortOn(p.signal()), model: same };
const onDestroy: Operator = {
  build: (s, p) => s.onDestroy(p.open({ isAwaited: true }).cleanUp),
  model: same,
};

export const faults: Record<string, Operator> = {
  // These two are listed twice, to be drawn more often.
  abortOn,
  'abortOn, again': abortOn,
  onDestroy,
  'onDestroy, again': onDestroy,

  destroy: striking((s, p) => (cut(p), s.destroy()), ['cancels']),
  'destroy with an error': striking((s, p) => s.destroy(p.fault('abort'))),
  'await using': striking((s, p) => (cut(p), s[Symbol.asyncDispose]().catch(p.swallow)), ['cancels']),
  'a look at the getters': striking((s, p) => p.world.trace.push(`the stream is ${flagsOf(s).join()}`)),

  'takeUntil a signal': {
    build(s, p) {
      const controller = new AbortController();
      p.leavesNoListener(controller.signal, 'abort');
      p.strike(() => (p.excuse(), controller.abort()));
      return s.takeUntil(controller.signal);
    },
    model: same,
    traits: ['finishes early'],
  },

  keepOpen: {
    build: (s, p) => ((p.world.isLeftOpen = true), s.keepOpen()),
    model: same,
    traits: ['keeps open'],
  },
};

/** Likely mistakes, each of which must be reported and must crash nothing. */
export const mistakes: Record<string, Operator> = {
  'filter with an async test': {
    build: (s, p) => s.filter(() => Promise.resolve(p.warns(/promise/))),
    model: same,
  },
  'mapAsync with a misspelt option': {
    build: (s, p) => s.mapAsync((value) => value, { concurency: p.warns(/concurency/) } as object),
    model: same,
  },
  'errors with an async handler': {
    build: (s, p) => s.errors((error) => (p.swallow(error), p.pause().then(p.callback(() => {})))),
    model: same,
  },
};
