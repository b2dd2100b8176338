// The library under test: this checkout's source, or any built package.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as formats from '../../source/formats';
import type * as node from '../../source/node';
import type { _ } from '../support';
import { withForwardingClocks } from './sandbox';

export interface Library {
  _: typeof _;
  formats: typeof formats;
  node: typeof node;
  /** The two things that are not public: the compiler, and when it is called. A bundle hides them. */
  compile: unknown;
  tuning: { compile?: unknown; interval?: number; threshold?: number };
}

const load = createRequire(__filename);

/**
 * `root` is `source/`, or the `dist/` of a package. This must be the first to load it, or the clocks that it
 * takes as it loads are the real ones, and a seed may not give the same run twice.
 */
export function loadLibrary(root = path.join(__dirname, '../../source')): Library {
  const from = (name: string): unknown => withForwardingClocks<unknown>(() => load(path.resolve(root, name)));
  const isBundle = !existsSync(path.resolve(root, 'core'));
  return {
    _: from('index') as Library['_'],
    formats: from('formats') as Library['formats'],
    node: from('node') as Library['node'],
    compile: isBundle ? undefined : (from('compiler') as Pick<Library, 'compile'>).compile,
    tuning: isBundle ? {} : (from('core/tuning') as Pick<Library, 'tuning'>).tuning,
  };
}

/** Every public name of the streams, of `_` and of the formats. */
export function namesIn({ _, formats }: Library): Set<string> {
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(_([])));
  return new Set([...methods, ...Object.keys(_), ...Object.keys(formats)]);
}

/** Does a task with real stages that are compiled at their first value, or else with plans and nothing compiled. */
export async function compiling<T>(library: Library, isOn: boolean, task: () => Promise<T>): Promise<T> {
  const { compile, tuning } = library;
  const usual = { ...tuning };
  Object.assign(
    tuning,
    isOn ? { compile, interval: 1, threshold: 0, makesPlans: false } : { compile: undefined },
  );
  try {
    return await task();
  } finally {
    Object.assign(tuning, usual);
  }
}
