import { EventEmitter } from 'node:events';
import type { _ } from '../support';
import { after, type Numbers, type World } from './world';

/** A value, or a string that stands for an error, and how long it takes to come. */
export type Item = [item: number | string, delay: number];

const valuesOf = (items: Item[]) => items.map(([item]) => item).filter((item) => typeof item === 'number');

function send(push: _.Push<number>, item: Item[0]) {
  if (typeof item === 'string') push(new Error(item));
  else push(null, item);
}

/** Acts on each item when its delay has passed since the one before, and then calls `finish`. */
function play(items: Item[], act: (item: Item[0]) => void, finish: () => void) {
  const [first, ...rest] = items;
  if (first === undefined) finish();
  else
    after(first[1], () => {
      act(first[0]);
      play(rest, act, finish);
    });
}

/** A generator that gives one item for each call, and at last calls `finish`. */
export function stepwise(
  world: World,
  items: Item[],
  finish = (push: _.Push<number>, _next: _.Next<number>) => push(null, world._.nil),
): Numbers {
  const left = [...items];
  return world._<number>(
    world.spy('generator', (push: _.Push<number>, next: _.Next<number>) => {
      const step = left.shift();
      if (step === undefined) finish(push, next);
      else
        after(step[1], () => {
          send(push, step[0]);
          next();
        });
    }),
  );
}

export const sources = {
  array: ({ _ }, items) => _(valuesOf(items)),
  generator: stepwise,
  // Ignores back-pressure.
  burst: (world, items) =>
    world._<number>(
      world.spy('burst', (push: _.Push<number>) => {
        play(
          items,
          (item) => send(push, item),
          () => push(null, world._.nil),
        );
      }),
    ),
  redirect: (world, items) =>
    stepwise(world, items.slice(0, 1), (_push, next) =>
      next(items.length > 2 ? sources.redirect(world, items.slice(1)) : stepwise(world, items.slice(1))),
    ),
  iterator: (world, items) => {
    const iterator = valuesOf(items).values();
    return world._<number>({ next: world.spy('iterator', () => iterator.next()) });
  },
  written: (world, items) => {
    const stream = world._<number>();
    const write = (item: Item[0]) => typeof item === 'number' && stream.write(item);
    play(items, write, () => stream.end());
    return stream;
  },
  events: (world, items) => {
    const emitter = new EventEmitter();
    const stream = world._<number>('item', emitter);
    const emit = (item: Item[0]) => typeof item === 'number' && emitter.emit('item', item);
    play(items, emit, () => stream.end());
    return stream;
  },
  callback: (world, [[item, delay] = [0, 0]]) =>
    world._.wrapCallback(
      world.spy('task', (callback: (error: unknown, value: number) => void) => {
        after(delay, () => send(callback as _.Push<number>, item));
      }),
    )(),
  thenable: ({ _ }, [[item, delay] = [0, 0]]) => {
    const then = (resolve: (value: number) => void, reject: (error: Error) => void) => {
      setTimeout(() => (typeof item === 'string' ? reject(new Error(item)) : resolve(item)), delay);
      return {};
    };
    return _({ then } as unknown as PromiseLike<number>);
  },
} satisfies Record<string, (world: World, items: Item[]) => Numbers> as Record<
  string,
  (world: World, items: Item[]) => Numbers
> & { redirect: (world: World, items: Item[]) => Numbers };
