// The globals of @types/highland, for programs that were written against it.
//
// Where that package is still installed, its own names must win without a clash. A name that comes from
// `export *` gives way to another declaration, where a type alias would be a duplicate.
import type _ = require('../dist/types/index');

export * from './highland-names';
export as namespace Highland;

type Static = typeof globalThis extends { highland: unknown } ? object : typeof _;

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- only an interface can be merged
  interface HighlandStatic extends Static {}
}
