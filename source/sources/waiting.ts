import type { Channel } from '../core/channel';
import { Stage } from '../core/stage';
import { isNodeStream, muteErrors, type NodeStream, releaseNodeStream } from '../interop/node-stream';
import { isWebStream } from '../interop/web-stream';
import { Stream } from '../stream/stream';
import { attempt } from '../support/errors';
import { hasMethod, ignore, isObject, markHandled } from '../support/guards';
import { arrayBehind } from './array';
import { isSourceObject } from './to-stream';

// What stages that open their items as streams do about the items whose turn has not come.

/** The channel through which to release an item that will never be opened, if it holds anything. */
export function adopt(item: unknown): Channel | undefined {
  if (!isObject(item)) return undefined;
  if (item instanceof Stream) {
    const outlet = item._outlet();
    return outlet.available ? outlet : undefined;
  }
  if (isOpenReadable(item)) {
    return new Unopened(() => {
      releaseNodeStream(item);
    }).output;
  }
  if (isWebStream(item))
    return item.locked ? undefined : new Unopened(() => void item.cancel().catch(ignore)).output;
  if (!hasMethod(item, 'next') || !hasMethod(item, 'return')) return undefined;
  return new Unopened(() => {
    attempt(() => item.return());
  }).output;
}

/** Keeps a promise or a Node stream from crashing the process by failing while it waits. */
export function protect(item: unknown): void {
  if (!isObject(item) || item instanceof Stream) return;
  markHandled(item);
  // The stream remembers its error, and gives it when it is opened.
  if (isNodeStream(item) && item.errored !== undefined && hasMethod(item, 'read')) muteErrors(item);
}

/** Protects the items of the array that a stream reads, unless its first shows that they are plain data. */
export function protectWaiting({ _channel }: Stream<unknown>): void {
  const items = arrayBehind(_channel)?.items;
  if (isSourceObject(items?.[0])) items?.forEach(protect);
}

function isOpenReadable(item: unknown): item is NodeStream {
  return isNodeStream(item) && hasMethod(item, 'read') && item.readable === true;
}

class Unopened extends Stage<never> {
  constructor(override readonly dispose: () => void) {
    super('');
  }

  override get holdsResource(): boolean {
    return true;
  }
}
