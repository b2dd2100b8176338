import { type ChildProcess, spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { nameOf } from '../core/names';
import type { Origin } from '../core/stage';
import { Bridge } from '../interop/bridge';
import type { Destination } from '../interop/destination';
import { fromReadable } from '../sources/readable';
import { toStream } from '../sources/to-stream';
import { Stream } from '../stream/stream';
import { check, checkAmount, checkOptions } from '../support/arguments';
import { show, type StrathError, strathError } from '../support/errors';
import { isObject } from '../support/guards';
import { defer, startTimer } from '../support/schedule';

export interface ExecOptions {
  /** The child's working directory. By default, this process's. */
  cwd?: string | URL;
  /** The child's whole environment. By default, this process's. */
  env?: Record<string, string | undefined>;
  /** The milliseconds that a released child gets between SIGTERM and SIGKILL. 2,000 by default. */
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

/**
 * For `through`: starts a program, writes text and bytes to its standard input, and gives its standard
 * output. No shell reads `command` or `args`. It reads ahead by what the pipes hold. For a program
 * that takes no input, start from `_.empty()`.
 *
 * A non-zero exit, a signal or a missing program is an `ExecError`, after the output. A child that stops
 * reading releases the source, and releasing the stream ends the child.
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
  checkOptions('exec', options);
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

interface Program extends ExecOptions {
  command: string;
  args: string[];
  killTimeout: number;
}

class ChildStage extends Bridge<unknown, Buffer> {
  private child: ChildProcess | undefined = undefined;
  private stderr = Buffer.alloc(0);
  /** The child's exit and the end of its pipes come in either order. */
  private awaited = 2;

  constructor(
    source: Origin<unknown>,
    private readonly program: Program,
  ) {
    super('exec', source);
  }

  override get holdsResource(): boolean {
    return this.child !== undefined;
  }

  override inlet(): undefined {
    return undefined;
  }

  override dispose(): void {
    const { child } = this;
    // The signal goes first, or the child would take the closing of its input for the end of it.
    if (child?.pid !== undefined && child.kill()) {
      const spare = startTimer(this.program.killTimeout, () => child.kill('SIGKILL'));
      child.once('exit', spare);
    }
    super.dispose();
    child?.stderr?.destroy();
  }

  override waitingFor(): string | undefined {
    if (this.child === undefined || this.isHungry) return undefined;
    return `to have ${show(this.program.command)} ${this.isFull ? 'read its input' : 'write or exit'}`;
  }

  protected override proceed(): void {
    if (this.child === undefined) this.start();
    super.proceed();
  }

  protected override write(destination: Destination, value: unknown): boolean {
    if (typeof value !== 'string' && !(value instanceof Uint8Array)) {
      const message = `${nameOf(this)}: an item must be a string or bytes, got ${show(value)}`;
      this.push(strathError('EXPECTED_TEXT', message, { value }, TypeError));
      this.holdBackErrors();
      return true;
    }
    // A turn's items go in one system call, and a source that never waits cannot starve the event loop.
    const stdin = this.child?.stdin as Writable;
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
    if (--this.awaited > 0) return;
    const { exitCode, signalCode: signal } = this.child as ChildProcess;
    if (exitCode === 0) this.output.finish();
    else
      this.fail(signal === null ? `exited with code ${String(exitCode)}` : `was killed by ${signal}`, {
        exitCode,
        signal,
      });
  }

  private start(): void {
    const { command, args, cwd, env } = this.program;
    let child: ChildProcess;
    try {
      child = this.child = spawn(command, args, { cwd, env, windowsHide: true });
    } catch (error) {
      this.failToStart(error as Error);
      return;
    }
    child.on('error', this.failToStart.bind(this));
    if (child.pid === undefined) return;
    child.on('close', this.conclude.bind(this));
    child.stderr?.on('data', (chunk: Buffer) => {
      this.stderr = Buffer.concat([this.stderr, chunk]).subarray(-STDERR_TAIL);
    });
    this.connect(child.stdin, fromReadable(child.stdout as Readable));
  }

  private failToStart(cause: Error): void {
    const { cwd } = this.program;
    const place = cwd === undefined ? '' : ` in ${String(cwd)}`;
    this.fail(`could not be started${place}: ${cause.message}`, { exitCode: null, signal: null, cause });
  }

  private fail(what: string, details: object): void {
    // The tail may begin inside a character.
    const stderr = this.stderr.toString().replace(/^\uFFFD+/, '');
    const message = `${nameOf(this)}: ${this.program.command} ${what}\n${stderr}`.trimEnd();
    this.output.finishWith(strathError('EXEC_FAILED', message, { ...details, stderr }));
  }
}
