// Frees what would outlive the program: children, files, jobs in Redis.
import { constants } from 'node:os';
import { attempt } from '../support/errors';

/** Must be synchronous. It gets the signal that is ending the program, if one is. */
type Task = (signal: NodeJS.Signals | undefined) => void;

/** These end a program that has no listener for them, and do so without an `exit` event. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const tasks = new Set<Task>();

/** Runs `task` if the program ends before the returned function is called. It does not keep the program alive. */
export function onExit(task: Task): () => void {
  tasks.add(task);
  listen();
  return () => {
    tasks.delete(task);
    if (tasks.size === 0) stopListening();
  };
}

function listen(): void {
  if (tasks.size === 0) return;
  if (!process.listeners('exit').includes(handleExit)) process.on('exit', handleExit);
  // First in line, to see the program's `once` listeners before they go. The package signal-exit misses
  // those, and so would kill a program that is shutting down gracefully.
  for (const signal of SIGNALS)
    if (!process.listeners(signal).includes(handleSignal)) process.prependListener(signal, handleSignal);
}

function stopListening(): void {
  process.off('exit', handleExit);
  for (const signal of SIGNALS) process.off(signal, handleSignal);
}

function handleExit(): void {
  runTasks(undefined);
}

/** Ends the program by the signal, unless it has a listener of its own. */
function handleSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) {
    // Out of sight of the other listeners, which may also end the program only if they are alone.
    process.off(signal, handleSignal);
    process.nextTick(listen);
    return;
  }
  runTasks(signal);
  // Linux does not let a signal end process 1, as in a container. It would run on without its files and children.
  if (process.pid === 1) process.exit(128 + constants.signals[signal]);
  process.kill(process.pid, signal);
}

function runTasks(signal: NodeJS.Signals | undefined): void {
  stopListening();
  for (const task of tasks) {
    attempt(() => {
      task(signal);
    });
  }
  tasks.clear();
}
