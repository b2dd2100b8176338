import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import * as formats from '../../source/formats';
import { resumable, type ResumableOptions } from '../../source/node';
import { scratchFile } from '../node/support';
import { _, boom } from '../support';

type Options = ResumableOptions<unknown, unknown>;

export const { randomJob, randomOf } = createRequire(__filename)('./random-job') as {
  randomJob: (
    library: object,
    seed: number,
    folder: string,
    tick?: () => void,
  ) => { options: Omit<Options, 'store'>; plan: string[] };
  randomOf: (seed: number) => (count: number) => number;
};

export const LIBRARY = { _, formats };

/** An empty folder, and the way to name and read a file in it. */
export function place() {
  const folder = mkdtempSync(scratchFile('job', ''));
  const at = (name: string) => path.join(folder, name);
  const read = (name: string) => readFileSync(at(name), 'utf8');
  /** The bytes of each file, as Latin-1. */
  const contents = (isWanted = (_name: string) => true) =>
    Object.fromEntries(
      readdirSync(folder)
        .filter(isWanted)
        .map((name) => [name, readFileSync(at(name), 'latin1')]),
    );
  return { folder, at, read, contents, outputs: () => contents((name) => name.endsWith('.out')) };
}

/** A store that fails with `boom` once it has taken `savesLeft` more texts. */
export function memoryStore(savesLeft = Infinity) {
  return {
    savesLeft,
    texts: [] as string[],
    load() {
      return this.texts.at(-1);
    },
    save(text: string) {
      if (this.savesLeft-- <= 0) throw boom;
      this.texts.push(text);
    },
  };
}

/** What a random job writes with no save before its end. */
export async function unbrokenOutputs(seed: number) {
  const { folder, outputs } = place();
  const { options, plan } = randomJob(LIBRARY, seed, folder);
  await resumable({ ...options, store: memoryStore(), every: Infinity, interval: Infinity }).done();
  return { expected: outputs(), plan };
}

/** The results of a job that is stopped after each item, and run again until it has finished. */
export async function stepByStep<T, U>(items: () => T[], steps: ResumableOptions<T, U>['steps']) {
  const store = memoryStore();
  const results: U[] = [];
  for (let runs = items().length + 1; runs > 0; runs--) {
    const stopper = new AbortController();
    const save = (text: string) => (store.save(text), stopper.abort());
    const options = { store: { load: () => store.load(), save }, stop: stopper.signal, every: 1 };
    results.push(...(await resumable({ ...options, source: items, steps }).toArray()));
  }
  return results;
}
