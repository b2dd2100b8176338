import { Stream } from '../stream/stream';
import { inspectStream } from './inspect';
import { type Process, traceStreams } from './trace';

/** Has `console.log` show a stream's chain, and traces the streams if `NODE_DEBUG` names strath. */
export function installDebugging(): void {
  Object.assign(Stream.prototype, { [Symbol.for('nodejs.util.inspect.custom')]: inspectStream });
  const { process } = globalThis as { process?: Process };
  if (isAskedFor(process)) traceStreams(process);
}

function isAskedFor(process: Process | undefined): process is Process {
  try {
    const sections = process?.env.NODE_DEBUG?.toLowerCase().split(/[\s,]+/) ?? [];
    return sections.some(
      (name) => name === 'strath' || (name.endsWith('*') && 'strath'.startsWith(name.slice(0, -1))),
    );
  } catch {
    // Deno may not let the environment be read.
    return false;
  }
}
