/**
 * The text of a function, which `npm run generate` derives from its syntax tree. The body has marks in the place of
 * what differs from one use to another:
 *
 * - `$this` is the receiver, and `$call_name(` a call of its method.
 * - `$return` is a return with no value.
 * - `$send` sends the constant `sent` to the receiver's output, and `$share` sends it to the channel `target`.
 * - `$handOver` is where a channel gives `value` to its sink.
 */
export type Template = readonly [parameters: string, body: string];

/** A class's method, be it public or not. Templates are found by the function itself, so overriding just works. */
export function methodOf(owner: { prototype: object }, name: string): unknown {
  return Reflect.get(owner.prototype, name);
}
