import type { Command, Redis } from 'ioredis';
import { ignore } from '../support/guards';
import { isForbidden, isRefusal, remedyFor } from './refusals';

/** Replies are sent with `XADD … NOMKSTREAM`, which came in this version. */
export const OLDEST_REDIS = '6.2.0';

/** The milliseconds between looks at a connection. A busy process misses some, so it blames nobody else. */
export const TICK = 250;
/** The milliseconds between tries, which double. A refusal that is final waits too, so that no loop can spin. */
const FIRST_PAUSE = 25;
const LONGEST_PAUSE = 400;
/** The bytes a millisecond below which a large write counts as stuck. */
const SLOWEST_UPLOAD = 100;

/** What ioredis sends to set a connection up. If one fails, ioredis starts over by itself. */
const HANDSHAKE = new Set(['hello', 'auth', 'select', 'client', 'info']);

export interface RetrySettings {
  /** The milliseconds for which to try a refused command again. */
  readonly retryFor: number;
  /** The milliseconds without an answer after which the connection is replaced. */
  readonly silenceLimit: number;
  readonly onRefusal: (error: Error) => void;
  readonly onSilence: () => void;
  /** A command has succeeded, and none is being tried again. */
  readonly onHealthy: () => void;
}

/** A command that has not settled. */
interface Request {
  readonly command: Command;
  readonly reject: (error: Error) => void;
  /** Why it last failed. */
  error: Error | undefined;
  /** The milliseconds that it has spent between tries. */
  waited: number;
  isGivenUp: boolean;
}

/**
 * Makes one client of ioredis outlast passing trouble. It sits under every command, BullMQ's as well as ours,
 * since BullMQ drops a job's completion at the first refusal, and asks for the next job without a pause.
 */
export class RetryingClient {
  private readonly requests = new Map<Command, Request>();
  /** The requests that have failed, and wait for the pause to end. */
  private held: Request[] = [];
  private pause = FIRST_PAUSE;
  private pauseTimer: NodeJS.Timeout | undefined = undefined;
  private watchTimer: NodeJS.Timeout | undefined = undefined;
  private silence = 0;
  private bytesRead = 0;

  constructor(
    readonly client: Redis,
    private readonly settings: RetrySettings,
  ) {
    const send = client.sendCommand.bind(client);
    client.sendCommand = (command, stream) => {
      if (!this.requests.has(command)) this.track(command);
      return send(command, stream);
    };
    const disconnect = client.disconnect.bind(client);
    client.disconnect = (willReconnect) => {
      // Before 6.2, ioredis never ends a client that is between two connections. It does end an unused one.
      if (willReconnect !== true && client.status === 'reconnecting') client.status = 'wait';
      disconnect(willReconnect);
    };
  }

  /** The refusal that a command is being tried again for, if there is one. */
  get refusal(): Error | undefined {
    for (const { error } of this.requests.values()) if (error !== undefined && isRefusal(error)) return error;
    return undefined;
  }

  /** From now on, replaces a connection that has gone silent, as one does when a firewall forgets it. */
  watch(): void {
    this.watchTimer ??= setInterval(this.checkSilence.bind(this), TICK).unref();
  }

  /** Fails every command that has been refused, so that none takes effect after those that follow. */
  giveUpRetries(): void {
    for (const request of this.held) request.isGivenUp = true;
    this.endPause();
  }

  /** Disconnects for good, and fails every command that has not settled. */
  close(): void {
    const { client } = this;
    // Not ioredis's words for it, on which BullMQ 5 tries again for ever and without a pause.
    const closed = new Error('Strath has disconnected');
    clearInterval(this.watchTimer);
    this.giveUpRetries();
    client.connect = () => Promise.reject(closed);
    client.sendCommand = (command) => {
      command.reject(closed);
      return command.promise;
    };
    if (client.status !== 'end') client.disconnect();
    for (const request of this.requests.values()) this.fail(request, closed);
  }

  private track(command: Command): void {
    const { resolve, reject } = command;
    const request: Request = { command, reject, error: undefined, waited: 0, isGivenUp: false };
    this.requests.set(command, request);
    command.resolve = (result) => {
      this.requests.delete(command);
      resolve(result);
      this.noteSuccess(command);
    };
    command.reject = (error) => {
      if (this.requests.has(command)) this.handleFailure(request, error);
      else reject(error);
    };
  }

  private noteSuccess({ name }: Command): void {
    if (HANDSHAKE.has(name) || this.held.length > 0) return;
    if (this.pause > FIRST_PAUSE && this.refusal !== undefined) return;
    this.pause = FIRST_PAUSE;
    this.settings.onHealthy();
  }

  private handleFailure(request: Request, error: Error): void {
    const { client } = this;
    const { command } = request;
    if (command.name === 'info' && isForbidden(error)) {
      // BullMQ cannot start without an answer, and asks only for the version.
      command.resolve(Buffer.from(`redis_version:${OLDEST_REDIS}`));
      return;
    }
    // ioredis would carry on in database 0.
    if (command.name === 'select' && isRefusal(error)) client.stream.destroy(error);
    const remedy = remedyFor(error);
    // ioredis deals with a failed handshake, a script that Redis has forgotten, and a client that has ended.
    const isNotOurs =
      (client.status === 'connect' && HANDSHAKE.has(command.name)) ||
      error.message.startsWith('NOSCRIPT') ||
      (remedy === 'none' && !isRefusal(error));
    if (isNotOurs) {
      this.fail(request, error);
      return;
    }
    request.error = error;
    request.isGivenUp =
      remedy === 'none' || isInTransaction(command) || request.waited >= this.settings.retryFor;
    if (isRefusal(error)) this.settings.onRefusal(error);
    if (remedy === 'reconnect' && client.stream.writable) client.disconnect(true);
    this.held.push(request);
    this.pauseTimer ??= setTimeout(this.endPause.bind(this), this.pause);
  }

  private endPause(): void {
    const { held, pause } = this;
    clearTimeout(this.pauseTimer);
    this.pauseTimer = undefined;
    this.pause = Math.min(pause * 2, LONGEST_PAUSE);
    this.held = [];
    for (const request of held) {
      request.waited += pause;
      if (request.isGivenUp) this.fail(request, request.error as Error);
      else this.client.sendCommand(request.command);
    }
  }

  private fail({ command, reject }: Request, error: Error): void {
    this.requests.delete(command);
    // Early versions of BullMQ 5 send a command that nobody waits for.
    command.promise.catch(ignore);
    reject(error);
  }

  private checkSilence(): void {
    const { status, stream } = this.client;
    const isOwed = status === 'connect' || (status === 'ready' && this.requests.size > this.held.length);
    if (!isOwed || stream.bytesRead !== this.bytesRead) {
      this.silence = 0;
      this.bytesRead = isOwed ? stream.bytesRead : -1;
      return;
    }
    this.silence += TICK;
    if (this.silence < this.settings.silenceLimit + stream.writableLength / SLOWEST_UPLOAD) return;
    this.silence = 0;
    stream.destroy();
    this.settings.onSilence();
  }
}

/** A part of a transaction cannot be sent again alone. */
function isInTransaction({ name, inTransaction }: Command): boolean {
  return inTransaction || name === 'multi' || name === 'exec';
}
