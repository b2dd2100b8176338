/** What to do about a command that has failed. */
export type Remedy =
  /** The trouble passes: send the command again after a while. */
  | 'wait'
  /** The server is no longer the primary. Its name may lead to the new one, so connect afresh and then resend. */
  | 'reconnect'
  /** Trying again would change nothing: a permission, a password, a key of the wrong type. */
  | 'none';

/** Redis before 7 puts a script's error after a preamble of its own. */
const CODE = /^(?:ERR Error running script .*? -)?([A-Z]+)\b/;

const REMEDIES: Partial<Record<string, Remedy>> = {
  READONLY: 'reconnect',
  UNBLOCKED: 'reconnect',
  MASTERDOWN: 'reconnect',
  // It is starting, running another client's script, or short of replicas, memory or disk.
  LOADING: 'wait',
  BUSY: 'wait',
  TRYAGAIN: 'wait',
  NOREPLICAS: 'wait',
  OOM: 'wait',
  MISCONF: 'wait',
};

export function remedyFor({ name, message }: Error): Remedy {
  // ioredis resends what a lost connection left unanswered, except for the rest of a pipeline.
  if (name === 'AbortError' || message.includes('max number of clients')) return 'wait';
  return REMEDIES[CODE.exec(message)?.[1] ?? ''] ?? 'none';
}

/** Whether the server itself said no. */
export function isRefusal(error: Error): boolean {
  return error.name === 'ReplyError';
}

/** Whether the command is closed to this user, as managed services close some. */
export function isForbidden({ message }: Error): boolean {
  return /^(NOPERM|ERR unknown command)/.test(message);
}
