import type { Channel } from '../core/channel';
import { hasMethod, ignore, isObject } from '../core/guards';
import { Stage } from '../core/stage';
import { Stream } from '../core/stream';
import { ArraySource } from './array';
import { isNodeStream, muteErrors, type NodeStream, releaseNodeStream } from './node-stream';
import { markHandled } from './promise';
import { isWebStream } from './web-stream';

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
  return isWebStream(item) && !item.locked
    ? new Unopened(() => void item.cancel().catch(ignore)).output
    : undefined;
}

/** Keeps the promises and Node streams in an array from crashing the process by failing early. */
export function protectWaiting({ _channel: { producer } }: Stream<unknown>): void {
  if (!(producer instanceof ArraySource)) return;
  for (const item of producer.items) {
    if (item instanceof Stream || !isObject(item)) continue;
    markHandled(item);
    // The stream remembers its error, and gives it when it is opened.
    if (isOpenReadable(item) && 'errored' in item) muteErrors(item);
  }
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
