import { nodeModule } from '../support/node-module';

/** Where `TextDecoder` and `TextEncoder` are to be had. Jest's jsdom environment hides the globals. */
export function codecs(): Pick<typeof globalThis, 'TextDecoder' | 'TextEncoder'> {
  const areGlobal = typeof TextDecoder === 'function' && typeof TextEncoder === 'function';
  return areGlobal ? globalThis : nodeModule('Text without TextDecoder and TextEncoder', 'node:util');
}
