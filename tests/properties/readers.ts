import { EventEmitter } from 'node:events';
import { after, type Numbers, type World } from './world';

/** `n` is a delay or a count. */
type Reader = (stream: Numbers, world: World, n: number) => void;

const handled = (stream: Numbers, world: World) => stream.errors(world.logger('handled'));

export const readers: Record<string, Reader> = {
  each: (s, world) => handled(s, world).each(world.logger('each')).done(world.logger('done')),
  eachUnhandled: (s, world) => s.each(world.logger('each')),
  toArray: (s, world) => handled(s, world).toArray(world.logger('toArray')),
  toArrayListening: (s, world) => s.on('error', world.logger('error')).toArray(world.logger('toArray')),
  toCallback: (s, world) => s.toCallback(world.logger('toCallback')),
  resume: (s, world) => s.tap(world.logger('seen')).resume(),
  consume: (s, world, n) =>
    s
      .consume<number>(
        world.spy('reader', (_error, value, push, next) => {
          if (world._.isNil(value)) push(null, value);
          else after(n, next);
        }),
      )
      .resume(),
  pull: (s, world, n) => {
    const received = world.spy('pull', (_error: unknown, value: unknown) => {
      if (value !== world._.nil) after(n, () => s.pull(received));
    });
    s.pull(received);
  },
  events: (s, world) => handled(s, world).on('data', world.logger('data')).on('end', world.logger('end')),
  pausing: (s, world, n) => {
    const stream = handled(s, world);
    stream.each(
      world.spy('each', (_value) => {
        stream.pause();
        after(n, () => stream.resume());
      }),
    );
  },
  pausingEvents: (s, world, n) => {
    const stream = handled(s, world).on('end', world.logger('end'));
    stream.on(
      'data',
      world.spy('data', () => {
        stream.pause();
        after(n, () => stream.resume());
      }),
    );
  },
  pipe: (s, world, n) => {
    const destination = Object.assign(new EventEmitter(), {
      write: world.spy('write', () => {
        if (n > 0) setTimeout(() => destination.emit('drain'), n);
        return n === 0;
      }),
      end: world.logger('end'),
    });
    handled(s, world).pipe(destination);
  },
  headThenRest: (s, world, n) => {
    const stream = handled(s, world);
    stream.take(n).toArray(
      world.spy('head', (values) => {
        if (values.length === n) stream.toArray(world.logger('rest'));
      }),
    );
  },
  destroying: (s, world, n) => {
    const stream = handled(s, world);
    stream.each(world.logger('each')).done(world.logger('done'));
    setTimeout(() => stream.destroy(), n);
  },
};
