// A planted fault replaces public functions of a library, so it does not depend on how the engine is written.
import type { _ } from '../../support';
import type { Library } from '../library';
import type { Numbers } from '../world';

/** One call of a function that has been replaced. */
export interface Call {
  /** The stream, if it is a method. */
  self: Numbers;
  /** Calls the real function on the same stream. */
  usual: (...given: unknown[]) => Numbers;
  /** Calls it on another. */
  usualOn: (stream: _.Stream<unknown>, ...given: unknown[]) => Numbers;
  _: Library['_'];
}

export type Flaw = (call: Call, ...given: never[]) => unknown;

export interface Planted {
  name: string;
  /** The subject that must catch it, and the check. */
  caughtBy: [subject: string, rule: string];
  /** By the name of a method, or of a function such as `_.limiter`. */
  flaws: Record<string, Flaw>;
}

export interface Planting {
  /** The replaced functions that nothing has called yet. */
  uncalled: Set<string>;
  undo: () => void;
}

/** Changes the library in place. Throws if it lacks one of the functions. */
export function plant({ flaws }: Planted, { _ }: Library): Planting {
  const uncalled = new Set(Object.keys(flaws));
  const undos = Object.entries(flaws).map(([path, flaw]) => {
    const name = path.replace(/^_\./, '');
    const target = (name === path ? Object.getPrototypeOf(_([])) : _) as Record<string, unknown>;
    const real = target[name];
    if (typeof real !== 'function') throw new Error(`the library has no ${path}`);
    const usualOn = (stream: unknown, ...given: unknown[]) => Reflect.apply(real, stream, given) as Numbers;
    target[name] = function (this: Numbers, ...given: never[]) {
      uncalled.delete(path);
      return flaw({ self: this, usual: usualOn.bind(undefined, this), usualOn, _ }, ...given);
    };
    return () => (target[name] = real);
  });
  return { uncalled, undo: () => undos.forEach((undo) => undo()) };
}

/** A flaw that changes the options of a method whose second argument they are. */
export const withOptions =
  <Options>(change: (options: Options) => Options): Flaw =>
  ({ usual }, first: unknown, options: Options | undefined) =>
    usual(first, options && change(options));
