import type { Socket } from 'node:net';
import type { Readable, Writable } from 'node:stream';
import { Fault } from '../core/fault';
import { nameOf } from '../core/names';
import type { Description } from '../core/protocol';
import type { Origin } from '../core/stage';
import { Bridge } from '../interop/bridge';
import type { Destination } from '../interop/destination';
import { fromReadable } from '../interop/readable';
import { toStream } from '../sources/to-stream';
import { Stream } from '../stream/stream';
import { check, checkAmount, checkOptions } from '../support/arguments';
import { show, type StrathError, strathError } from '../support/errors';
import { isObject } from '../support/guards';
import { defer, startTimer } from '../support/schedule';
import { ProcessTree, type Program } from './process-tree';

export interface ExecOptions {
  /** The child's working directory. By default, this process's. */
  cwd?: string | URL;
  /** The child's whole environment. By default, this process's, with `STRATH_EXEC` added. */
  env?: Record<string, string | undefined>;
  /** The milliseconds between SIGTERM and SIGKILL when the child is cancelled. 2,000 by default. */
  killTimeout?: number;
}

/** How a child failed. Its `code` is `STRATH_EXEC_FAILED`. */
export interface ExecError extends StrathError {
  /** `null` if it was killed or never started. Then `signal` or `cause` says why. */
  exitCode: number | null;
  signal: string | null;
  /** The last 4 KiB of its standard error. */
  stderr: string;
}

const STDERR_TAIL = 4096;
/** The milliseconds for which a failed child's standard error is waited for. */
const STDERR_WAIT = 100;

/**
 * Pipes text or bytes through another program, from its standard input to its standard output.
 *
 * - Pass the result to `through`. For a program that takes no input, start from `_.empty()`.
 * - No shell is used, so `args` need no quoting.
 * - If the program is missing, is killed or exits with a code other than 0, an `ExecError` follows its
 *   output.
 * - If the program stops reading, the source is closed.
 * - If the stream is cancelled or this process exits, the program is ended, with every process that it
 *   started.
 * - It reads as far ahead as the pipes hold.
 *
 * @example
 * import { exec } from 'strath/node';
 *
 * const sorted = await _(['b\n', 'a\n']).through(exec('sort')).toArray();
 * console.log(sorted.join('').split('\n'));
 * // => [ 'a', 'b', '' ]
 */
export function exec(
  command: string,
  args: readonly string[] = [],
  options: ExecOptions = {},
): (source: Stream<string | Uint8Array>) => Stream<Buffer> {
  check(isArgument(command) && command !== '', 'exec', 'command', "a program's name or path", command);
  check(Array.isArray(args), 'exec', 'args', 'an array', args);
  for (const argument of args as unknown[])
    check(isArgument(argument), 'exec', 'each of args', 'a string with no NUL in it', argument);
  checkOptions('exec', options, ['cwd', 'env', 'killTimeout']);
  const { cwd, env, killTimeout = 2000 } = options;
  check(cwd === undefined || isArgument(cwd) || cwd instanceof URL, 'exec', 'cwd', 'a path', cwd);
  check(env === undefined || isObject(env), 'exec', 'env', 'an object', env);
  checkAmount('exec', 'killTimeout', killTimeout);
  const program = { command, args: [...(args as string[])], cwd, env, killTimeout };
  return (source) => new Stream(new ChildStage(toStream(source), program));
}

function isArgument(given: unknown): boolean {
  return typeof given === 'string' && !given.includes('\0');
}

class ChildStage extends Bridge<unknown, Buffer> {
  private tree: ProcessTree | undefined = undefined;
  private stderr = Buffer.alloc(0);
  /** The child's exit and the end of its input and output come in either order. */
  private awaited = 2;
  private hasFinished = false;

  constructor(
    source: Origin<unknown>,
    private readonly program: Program,
  ) {
    super('exec', source);
  }

  override get isOpen(): boolean {
    return this.tree !== undefined;
  }

  override close(): Promise<void> | undefined {
    const { tree } = this;
    if (tree === undefined) return undefined;
    // The signal goes first, or the child would take the closing of its input for the end of it.
    const ended = tree.end();
    super.close();
    // A program that the child has left running may still write there.
    if (this.hasFinished) (tree.child.stderr as Socket).unref();
    else tree.child.stderr?.destroy();
    // With no SIGKILL to come, a child that ignores SIGTERM would hold the consumer up for ever.
    return this.program.killTimeout === Infinity ? undefined : ended;
  }

  override describe(): Description {
    if (this.tree === undefined || this.isHungry) return {};
    return {
      waitingFor: `to have ${show(this.program.command)} ${this.isFull ? 'read its input' : 'write or exit'}`,
    };
  }

  protected override proceed(): void {
    if (this.tree === undefined) this.start();
    super.proceed();
  }

  protected override write(destination: Destination, value: unknown): boolean {
    if (typeof value !== 'string' && !(value instanceof Uint8Array)) {
      const message = `${nameOf(this)}: an item must be a string or bytes, got ${show(value)}`;
      this.push(new Fault(strathError('EXPECTED_TEXT', message, { value }, TypeError), { value }));
      this.holdBackErrors();
      return true;
    }
    // A turn's items go in one system call, and a source that never waits cannot starve the event loop.
    const stdin = this.tree?.child.stdin as Writable;
    if (stdin.writableCorked === 0) {
      stdin.cork();
      defer(stdin.uncork.bind(stdin));
    }
    return destination.write(value);
  }

  protected writeFailed(): void {
    // The child has stopped reading. Its exit says whether that is a failure.
  }

  protected override conclude(): void {
    if (--this.awaited > 0 || this.output.finished) return;
    const tree = this.tree as ProcessTree;
    const { exitCode, signalCode: signal, stderr } = tree.child;
    tree.disown();
    this.hasFinished = true;
    if (exitCode === 0) {
      this.output.finish();
      return;
    }
    const what = signal === null ? `exited with code ${String(exitCode)}` : `was killed by ${signal}`;
    afterLastWords(stderr as Readable, () => {
      this.giveUp(what, { exitCode, signal });
    });
  }

  private start(): void {
    try {
      this.tree = new ProcessTree(this.program);
    } catch (error) {
      this.failToStart(error as Error);
      return;
    }
    const { child } = this.tree;
    child.on('error', this.failToStart.bind(this));
    if (child.pid === undefined) return;
    child.on('exit', this.conclude.bind(this));
    child.stderr?.on('data', (chunk: Buffer) => {
      this.stderr = Buffer.concat([this.stderr, chunk]).subarray(-STDERR_TAIL);
    });
    this.connect(child.stdin, fromReadable(child.stdout as Readable));
  }

  private failToStart(cause: Error): void {
    const { cwd } = this.program;
    const place = cwd === undefined ? '' : ` in ${String(cwd)}`;
    this.giveUp(`could not be started${place}: ${cause.message}`, { exitCode: null, signal: null, cause });
  }

  private giveUp(what: string, details: object): void {
    // The tail may begin inside a character.
    const stderr = this.stderr.toString().replace(/^\uFFFD+/, '');
    const message =
      `${nameOf(this)}: ${this.program.command} ${what}\n${stderr}`.trimEnd() + adviceOn(stderr);
    this.output.finishWith(strathError('EXEC_FAILED', message, { ...details, stderr }));
  }
}

/** Calls back once all that an exited child wrote has been read. A background program may keep the pipe open. */
function afterLastWords(stderr: Readable, callback: () => void): void {
  const done = (): void => {
    cancel();
    stderr.off('close', done);
    // A timer may fire before the event loop has looked at the pipe.
    defer(callback);
  };
  const cancel = startTimer(stderr.closed ? 0 : STDERR_WAIT, done);
  stderr.on('close', done);
}

function adviceOn(stderr: string): string {
  if (!/\/dev\/(std(in|out|err)|fd\/[012])\b.*No such device/.test(stderr)) return '';
  return (
    "\nNode's pipes are sockets, which cannot be opened by name. " +
    "Give the program - for the file, or run it between real pipes: sh -c 'cat | program | cat'."
  );
}
