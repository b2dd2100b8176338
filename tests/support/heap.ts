import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { turn } from '.';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

/** Collects all garbage, and gives the bytes that are left. */
export async function heapSize(): Promise<number> {
  for (let pass = 0; pass < 2; pass++) {
    await turn();
    // With any argument, even undefined, newer versions of V8 collect young objects only.
    collectGarbage();
  }
  return process.memoryUsage().heapUsed;
}
