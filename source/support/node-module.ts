import { strathError } from './errors';

interface NodeModules {
  'node:stream': typeof import('node:stream');
  'node:string_decoder': typeof import('node:string_decoder');
  'node:util': typeof import('node:util');
}

/** Looks a module of Node's up when it is needed, so that the library bundles for a browser as it is. */
export function nodeModule<Name extends keyof NodeModules>(operator: string, name: Name): NodeModules[Name] {
  const { process } = globalThis as { process?: { getBuiltinModule?: (name: string) => unknown } };
  const found = process?.getBuiltinModule?.(name);
  if (found === undefined) throw strathError('NEEDS_NODE', `${operator} needs Node 20.16, 22.3 or later`);
  return found as NodeModules[Name];
}
