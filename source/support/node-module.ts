import { strathError } from './errors';

interface NodeModules {
  'node:async_hooks': typeof import('node:async_hooks');
  'node:events': typeof import('node:events');
  'node:worker_threads': typeof import('node:worker_threads');
  'node:stream': typeof import('node:stream');
  'node:string_decoder': typeof import('node:string_decoder');
  'node:util': typeof import('node:util');
}

/** Looks a module of Node's up when it is needed, so that the library bundles for a browser as it is. */
export function findNodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  try {
    const { process } = globalThis as { process?: { getBuiltinModule?: (name: string) => unknown } };
    return process?.getBuiltinModule?.(name) as NodeModules[Name] | undefined;
  } catch {
    // Some runtimes have stand-ins for Node's functions, which throw.
    return undefined;
  }
}

/** As `findNodeModule`, for an operator that cannot do without. */
export function nodeModule<Name extends keyof NodeModules>(operator: string, name: Name): NodeModules[Name] {
  const found = findNodeModule(name);
  if (found === undefined) throw strathError('NEEDS_NODE', `${operator} needs Node 20.16, 22.3 or later`);
  return found;
}
