import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { onExit } from '../offload/exit';
import { environmentOf, listProcesses } from './processes';

/** It has no signals. There `taskkill` ends the whole tree at once. */
const IS_WINDOWS = process.platform === 'win32';
/** The variable by which a descendant is still known once its parent has gone. */
const MARK = 'STRATH_EXEC';
/** The milliseconds that children get to act on a Ctrl-C of their own, before they are sent SIGTERM. */
const INTERRUPT_GRACE = 500;
/** The longest wait between two looks at who is left. */
const LONGEST_PAUSE = 100;
/** The longest wait for SIGKILL to take effect. On another user's process it never does. */
const LONGEST_DEATH = 1000;
/** How often to look for more to stop. Only a process that we may not signal can go on making more. */
const MOST_ROUNDS = 10;

export interface Program {
  readonly command: string;
  readonly args: string[];
  readonly cwd: string | URL | undefined;
  readonly env: Record<string, string | undefined> | undefined;
  readonly killTimeout: number;
}

/** The trees that would outlive the program if it exited now. */
const living = new Set<ProcessTree>();
let cancelOnExit: (() => void) | undefined;

/**
 * A child and all that it starts. A process group would be easier to signal, but Node makes one only with a
 * session of its own, which takes the child from the terminal: no Ctrl-C, no Ctrl-Z, no prompt for a password.
 */
export class ProcessTree {
  readonly child: ChildProcess;
  private readonly mark = randomUUID();
  private readonly killTimeout: number;
  /** When each known member started, by its pid. */
  private members = new Map<number, string>();
  /** When SIGKILL is due, once SIGTERM has been sent. */
  private deadline: number | undefined = undefined;
  private killedAt: number | undefined = undefined;

  constructor({ command, args, cwd, env, killTimeout }: Program) {
    this.killTimeout = killTimeout;
    // Appended, since this process may itself be of a tree.
    env ??= { ...process.env, [MARK]: `${process.env[MARK] ?? ''} ${this.mark}`.trimStart() };
    this.child = spawn(command, args, { cwd, env, windowsHide: true });
    if (this.child.pid === undefined) return;
    living.add(this);
    cancelOnExit ??= onExit(ProcessTree.endAll);
  }

  /** Leaves alone whatever still runs. */
  disown(): void {
    if (!living.delete(this) || living.size > 0) return;
    cancelOnExit?.();
    cancelOnExit = undefined;
  }

  /** Sends SIGTERM at once, and SIGKILL to what is left after `killTimeout`. Resolves when all have gone. */
  async end(): Promise<void> {
    if (!living.has(this)) return;
    this.terminate();
    let pause = 2;
    do await sleep((pause = Math.min(pause * 2, LONGEST_PAUSE)));
    while (this.isLingering());
    this.disown();
  }

  /** As `end`, but blocks, since an exiting program runs no more timers. */
  private static readonly endAll = (signal: NodeJS.Signals | undefined): void => {
    const trees = [...living];
    if (signal === 'SIGINT') {
      const until = performance.now() + INTERRUPT_GRACE;
      blockWhile(
        () => trees.filter((tree) => tree.find().length > 0).length > 0 && performance.now() < until,
      );
    }
    for (const tree of trees) tree.terminate();
    const mortal = trees.filter(({ killTimeout }) => killTimeout < Infinity);
    blockWhile(() => mortal.filter((tree) => tree.isLingering()).length > 0);
  };

  private terminate(): void {
    if (this.deadline !== undefined) return;
    this.deadline = performance.now() + this.killTimeout;
    if (!IS_WINDOWS) this.signalAll('SIGTERM');
    else if (this.isChildRunning)
      spawnSync('taskkill', ['/pid', String(this.child.pid), '/t', '/f'], { windowsHide: true });
  }

  /** Whether there is still something to wait for. It sends SIGKILL when that is due. */
  private isLingering(): boolean {
    const now = performance.now();
    if (now >= (this.deadline as number)) {
      this.signalAll('SIGKILL');
      this.killedAt ??= now;
    }
    return now - (this.killedAt ?? now) < LONGEST_DEATH && this.find().length > 0;
  }

  /** Stops the members first, so that none can start another, or lose its parent, between the look and the signal. */
  private signalAll(signal: NodeJS.Signals): void {
    const stopped = new Set<number>();
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const others = this.find().filter((pid) => !stopped.has(pid));
      if (others.length === 0) break;
      for (const pid of others) {
        send(pid, 'SIGSTOP');
        stopped.add(pid);
      }
    }
    for (const pid of stopped) send(pid, signal);
    for (const pid of stopped) send(pid, 'SIGCONT');
  }

  private get isChildRunning(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  /** The pids of the members that are running. */
  private find(): number[] {
    if (IS_WINDOWS) return [];
    const all = listProcesses();
    // Until Node has seen the child exit, no other process can have its pid.
    const childPid = this.isChildRunning ? this.child.pid : undefined;
    if (all.length === 0) return childPid === undefined ? [] : [childPid];
    const found = new Set(
      all.filter(
        ({ pid, started }) =>
          pid === childPid || this.members.get(pid) === started || environmentOf(pid).includes(this.mark),
      ),
    );
    for (const { pid } of found) for (const other of all) if (other.parent === pid) found.add(other);
    this.members = new Map([...found].map(({ pid, started }) => [pid, started]));
    return [...this.members.keys()];
  }
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has just gone, or it runs as another user.
  }
}

function blockWhile(test: () => boolean): void {
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  while (test()) Atomics.wait(nothing, 0, 0, 10);
}
