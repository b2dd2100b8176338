/** The type of `_.nil`, the end marker. The field exists only in the type, to tell it from `{}`. */
export interface Nil {
  readonly Highland_NIL: Nil;
}

// Every copy of Strath and Highland in a process agrees on the marker through this global.
const scope = globalThis as { nil?: Nil };

/** The marker that ends a stream. */
export const nil: Nil = (scope.nil ??= {} as Nil);

/**
 * Returns whether the value is `_.nil`, the end marker.
 *
 * @example
 * _([]).pull((error, value) => console.log(_.isNil(value)));
 * // => true
 */
export function isNil(value: unknown): value is Nil {
  // Comparing objects alone keeps this one instruction, where mixed types would make it a call.
  return typeof value === 'object' && value === nil;
}
