import { Context } from '../core/context';
import { nodeModule } from '../support/node-module';

// To enter an async context costs more than to send an item. Node has no way to ask whether two are the same, but it
// keeps their stores under symbols of their resources. That is relied on only where a trial shows that it holds.

const storesByContext = new WeakMap<Context, unknown[]>();
let canSeeStores: boolean | undefined;

/** True only if every `AsyncLocalStorage` is known to have the same store in both. */
export function isAlike(a: Context, b: Context): boolean {
  if (a.origin === undefined) return true;
  return (canSeeStores ??= trySeeingStores()) && isSameList(storesOf(a), storesOf(b));
}

function trySeeingStores(): boolean {
  const storage = new (nodeModule('broadcast', 'node:async_hooks').AsyncLocalStorage)();
  const [a, b] = [1, 2].map((store) => storage.run(store, () => storesOf(new Context()))) as [
    unknown[],
    unknown[],
  ];
  storage.disable();
  return !isSameList(a, b);
}

/** Each symbol and its value, but for the resource's own two ids. */
function storesOf(context: Context): unknown[] {
  let stores = storesByContext.get(context);
  if (stores === undefined) {
    const origin = context.origin as object;
    const keys = Object.getOwnPropertySymbols(origin).filter(
      (key) => key.description?.endsWith('async_id_symbol') !== true,
    );
    storesByContext.set(
      context,
      (stores = keys.flatMap((key): unknown[] => [key, Reflect.get(origin, key)])),
    );
  }
  return stores;
}

function isSameList(a: unknown[], b: unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}
