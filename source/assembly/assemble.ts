import { compileOnceBusy } from '../compiler/trigger';
import { type Nil, nil } from '../core/nil';
import { tuning } from '../core/tuning';
import { installDebugging } from '../explain/debug';
import { installFlags } from '../interop/node-flags';
import { installProtocols } from '../sinks/protocols';
import { create } from '../sources/create';
import { installReaders } from '../sources/readers';
import { installEvents } from '../stream/events';
import { Stream } from '../stream/stream';
import { scheduler } from '../support/schedule';
import { fantasyLand, installFantasyLand } from './fantasy-land';
import { aliases, functions, methods } from './generated/catalogue';
import type { Functions } from './generated/functions';
import { type Arity, twinOf } from './twin';
import { origin } from './use';

/** The type of `_`. */
export type Strath = typeof create &
  Functions &
  typeof fantasyLand & {
    /**
     * The marker that ends a stream.
     *
     * Every copy of Strath and Highland in a process has the same one.
     *
     * @example
     * _<number>((push) => { push(null, 1); push(null, _.nil); }).toArray(console.log);
     * // => [ 1 ]
     */
    nil: Nil;
    /**
     * Runs a function on the next turn of the event loop.
     *
     * Strath defers its own work with this function, which you may replace.
     *
     * @example
     * _.setImmediate(() => console.log('later'));
     * console.log('now');
     * // => now
     * // => later
     */
    setImmediate: (task: () => void) => void;
  };

/** Installs the operators on `Stream`, and makes `_` with their twins. */
export function assemble(): Strath {
  tuning.compile = compileOnceBusy;
  installReaders();
  installEvents();
  installFlags();
  installProtocols();
  installDebugging();
  const prototype = Stream.prototype as unknown as Record<string, unknown>;
  const strath = Object.assign(create, functions, fantasyLand, { nil }) as unknown as Record<string, unknown>;
  for (const [name, [method, ...arity]] of Object.entries(methods)) {
    prototype[name] = method;
    if (arity.length === 0) continue;
    strath[name] = twinOf(method as () => unknown, (origin.arities[name] = arity as unknown as Arity));
  }
  for (const [alias, name] of Object.entries(aliases)) {
    prototype[alias] = prototype[name];
    strath[alias] = strath[name];
    origin.arities[alias] = origin.arities[name] as Arity;
  }
  installFantasyLand();
  origin.strath = strath;
  Object.defineProperty(strath, 'setImmediate', {
    enumerable: true,
    configurable: true,
    get: () => scheduler.setImmediate,
    set: (replacement: Strath['setImmediate']) => (scheduler.setImmediate = replacement),
  });
  speedUpLookups(strath);
  return strath as unknown as Strath;
}

/**
 * V8 keeps an object with this many properties as a hash table, which makes every `_.nil` in a loop a
 * search. It gives the object a fixed layout again once it is enumerated as a prototype.
 */
function speedUpLookups(object: object): void {
  for (const _key in Object.create(object)) break;
}
