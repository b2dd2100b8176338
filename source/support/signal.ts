import { asError, attempt } from './errors';
import { ignore } from './guards';
import { findNodeModule } from './node-module';
import { throwLater } from './schedule';

/** All who wait for one signal. They share one listener, as a signal may outlive any number of streams. */
interface Audience {
  readonly members: Set<() => void>;
  readonly stopListening: () => void;
}

const audiences = new WeakMap<AbortSignal, Audience>();

/** Calls `listener` when the signal fires, or now if it has. Gives the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: unknown) => void): () => void {
  if (signal === undefined) return ignore;
  const fire = (): void => {
    listener(asError(signal.reason));
  };
  if (signal.aborted) {
    fire();
    return ignore;
  }
  const { members, stopListening } = audiences.get(signal) ?? gather(signal);
  members.add(fire);
  return () => {
    if (!members.delete(fire) || members.size > 0) return;
    audiences.delete(signal);
    stopListening();
  };
}

function gather(signal: AbortSignal): Audience {
  const members = new Set<() => void>();
  const tellAll = (): void => {
    for (const fire of members) attempt(fire, throwLater);
  };
  // Node's helper is heard even where an earlier listener stops the event's propagation.
  const events = findNodeModule('node:events');
  const subscription =
    events && 'addAbortListener' in events ? events.addAbortListener(signal, tellAll) : undefined;
  if (subscription === undefined) signal.addEventListener('abort', tellAll);
  const stopListening = (): void => {
    if (subscription === undefined) signal.removeEventListener('abort', tellAll);
    else dispose(subscription);
  };
  const audience = { members, stopListening };
  audiences.set(signal, audience);
  return audience;
}

/** Its one method is under Node's `Symbol.dispose`, which a sandbox such as Jest's may not have. */
function dispose(subscription: object): void {
  for (const key of Object.getOwnPropertySymbols(subscription))
    (Reflect.get(subscription, key) as () => void)();
}
