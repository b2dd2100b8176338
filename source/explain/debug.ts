import { type Process, traceStreams } from './trace';

/** Traces the streams if `NODE_DEBUG` names strath. */
export function installDebugging(): void {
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
