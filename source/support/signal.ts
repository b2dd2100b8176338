import { asError } from './errors';
import { ignore } from './guards';

/** Calls `listener` when the signal fires, or now if it has. Gives the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: (reason: unknown) => void): () => void {
  if (signal === undefined) return ignore;
  const fire = (): void => {
    listener(asError(signal.reason));
  };
  if (signal.aborted) fire();
  else signal.addEventListener('abort', fire);
  return () => {
    signal.removeEventListener('abort', fire);
  };
}
