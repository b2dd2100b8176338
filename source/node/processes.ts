// Lists the machine's processes. It is all synchronous, as it must work while the program exits.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** A process that is running. One that has exited is left out, even if its parent has not yet noticed. */
export interface Running {
  readonly pid: number;
  readonly parent: number;
  /** When it started, which tells it from a later process with the same `pid`. */
  readonly started: string;
}

/** The processes that may descend from this one. Empty where the system will not say. */
export function listProcesses(): Running[] {
  return process.platform === 'linux' ? listFromProc() : listFromPs();
}

/** When a running process started, in the system's own units. It is known only on Linux. */
export function startOf(pid: number): string | undefined {
  return readStat('self')?.pid === process.pid ? readStat(String(pid))?.started : undefined;
}

function listFromProc(): Running[] {
  const own = readStat('self');
  // A sandbox may have no /proc, or that of another namespace, whose pids mean other processes.
  if (own?.pid !== process.pid) return [];
  return readdirSync('/proc')
    .flatMap((name) => (/^\d/.test(name) ? (readStat(name) ?? []) : []))
    .filter(({ started }) => Number(started) >= Number(own.started));
}

function readStat(name: string): Running | undefined {
  const stat = readProc(name, 'stat');
  // The fields follow the program's name, which may itself have spaces and brackets in it.
  const [state, parent, ...rest] = stat.slice(stat.lastIndexOf(')') + 2).split(' ', 20);
  if (stat === '' || state === 'Z') return undefined;
  return { pid: parseInt(stat), parent: Number(parent), started: String(rest[17]) };
}

/** For macOS and the BSDs. */
export function listFromPs(): Running[] {
  let table: string;
  try {
    const columns = ['pid=', 'ppid=', 'state=', 'lstart='].flatMap((column) => ['-o', column]);
    table = execFileSync('ps', ['-A', ...columns], { encoding: 'utf8', maxBuffer: Infinity });
  } catch {
    return [];
  }
  return [...table.matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(.+)$/gm)].map(([, pid, parent, started]) => ({
    pid: Number(pid),
    parent: Number(parent),
    started: String(started),
  }));
}

/** The environment that a process started with. Empty except on Linux, and for another user's process. */
export function environmentOf(pid: number): string {
  return readProc(pid, 'environ');
}

function readProc(pid: number | string, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}
