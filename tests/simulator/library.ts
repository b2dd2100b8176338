// The library under test: this checkout's source, or any built package.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as formats from '../../source/formats';
import type { _ } from '../support';

export interface Library {
  _: typeof _;
  formats: typeof formats;
  /** The one thing that is not public: when a busy pipeline gets compiled code. A bundle hides it. */
  tuning: { interval?: number; threshold?: number };
}

const load = createRequire(__filename);

/** `root` is `source/`, or the `dist/` of a package. */
export function loadLibrary(root = path.join(__dirname, '../../source')): Library {
  const from = (name: string): unknown => load(path.resolve(root, name));
  const isBundle = !existsSync(path.resolve(root, 'core'));
  return {
    _: from('index') as Library['_'],
    formats: from('formats') as Library['formats'],
    tuning: isBundle ? {} : (from('core/tuning') as Pick<Library, 'tuning'>).tuning,
  };
}

/** Every public name of the streams, of `_` and of the formats. */
export function namesIn({ _, formats }: Library): Set<string> {
  const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(_([])));
  return new Set([...methods, ...Object.keys(_), ...Object.keys(formats)]);
}
