import type { Channel } from '../core/channel';
import { GUARDS, type Keeper, type Resource } from '../core/ownership';
import { Blank } from '../core/stage';
import { holdChildOutput, isNodeStream, type NodeStream, releaseNodeStream } from '../interop/node-stream';
import { isWebStream } from '../interop/web-stream';
import type { Opener } from '../stages/join';
import { Stream } from '../stream/stream';
import { hasMethod, ignore, isObject } from '../support/guards';
import { keepFromCrashing } from '../support/protection';
import { ArraySource } from './array';
import { openInner } from './to-stream';

// How stages that open their values as streams look after those whose turn has not come.

/** For a stage whose callback makes a source of each value. The values may well be sources themselves. */
export const MAY_OPEN: Opener = {
  isDirect: false,
  get indirect() {
    return MAY_OPEN;
  },
  open: openInner,
  guard: keepFromCrashing,
  adopt,
};

/** For a stage that opens its values as they are. */
export const OPENS: Opener = {
  isDirect: true,
  indirect: MAY_OPEN,
  open: openInner,
  guard(value) {
    if (value instanceof Stream) return false;
    if (isOpenReadable(value)) holdChildOutput(value);
    return keepFromCrashing(value);
  },
  adopt,
};

/** For `switchMap`, whose values are queries and the like, and never sources that it should close. */
export const OPENS_RESULTS: Opener = {
  isDirect: false,
  indirect: GUARDS,
  open: openInner,
  guard: keepFromCrashing,
  adopt: () => undefined,
};

/** For `flatten`, which also opens what is in arrays. */
export const FLATTENS: Keeper = {
  isDirect: false,
  get indirect() {
    return FLATTENS;
  },
  guard: keepFromCrashing,
  adopt(value) {
    if (!Array.isArray(value)) return adopt(value);
    const { output } = new ArraySource(value);
    output.keeper = FLATTENS;
    return output;
  },
};

/** The channel through which to release a value that will never be opened, if it holds anything. */
export function adopt(value: unknown): Channel | undefined {
  if (!isObject(value)) return undefined;
  if (value instanceof Stream) {
    const outlet = value._outlet();
    return outlet.available ? outlet : undefined;
  }
  if (isOpenReadable(value)) return unopened((cause) => releaseNodeStream(value, cause));
  if (isWebStream(value)) return value.locked ? undefined : unopened(() => value.cancel().catch(ignore));
  return hasMethod(value, 'next') && hasMethod(value, 'return') ? unopened(() => value.return()) : undefined;
}

function isOpenReadable(value: unknown): value is NodeStream {
  return isNodeStream(value) && hasMethod(value, 'read') && value.readable === true;
}

function unopened(close: Resource['close']): Channel {
  const { output } = new Blank('');
  output.own({ close });
  return output;
}
