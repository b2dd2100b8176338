import { show, strathError } from '../support/errors';
import { isObject } from '../support/guards';

export type EventName = string | symbol;

/** What the engine needs of an emitter, for streams that cannot have listeners. `installEvents` replaces it. */
export class NullEmitter {
  /** Calls the event's listeners. An `error` that has none is thrown. */
  emit(event: EventName, ...parameters: unknown[]): boolean {
    if (event === 'error') throwUnheard(parameters[0]);
    return false;
  }

  listenerCount(_event: EventName, _listener?: (...parameters: never[]) => void): number {
    return 0;
  }
}

export function throwUnheard(error: unknown): never {
  if (isObject(error)) throw error as unknown as Error;
  throw strathError('UNHANDLED_ERROR', `Unhandled error: ${show(error)}`, { cause: error });
}
