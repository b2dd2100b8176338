/**
 * The text of a function, which `npm run generate` derives from its source. In the body, `$this` is the
 * receiver. `$send` marks where the constant `sent` goes to the receiver's output, and `$share` where it
 * goes to the channel `target`.
 */
export type Template = readonly [parameters: string, body: string];

/** A class's method, be it public or not. Templates are found by the function itself, so overriding just works. */
export function methodOf(owner: { prototype: object }, name: string): unknown {
  return Reflect.get(owner.prototype, name);
}
