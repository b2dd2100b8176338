import { checkLimit } from '../offload/options';
import { check, checkOptions } from '../support/arguments';
import { hasMethod, isObject } from '../support/guards';
import { warnOnce } from '../support/warnings';

/** Where Redis is. Any other option of ioredis may be given too. */
export interface RedisAddress {
  /** A `redis://` or `rediss://` URL, in place of `host`, `port`, `username`, `password` and `db`. */
  url?: string;
  host?: string;
  port?: number;
  username?: string;
  password?: string;
  db?: number;
  /**
   * How long Redis may be unreachable, silent or refusing commands before that is an error, in milliseconds.
   * 8,000 by default.
   */
  connectTimeout?: number;
  /**
   * A connection is replaced after this many milliseconds of silence. Half of `connectTimeout` by default.
   */
  socketTimeout?: number;
}

/**
 * A URL, options, or an ioredis client. Strath copies a client's options, and does not use or close the
 * client.
 */
export type Connection =
  string | RedisAddress | (RedisAddress & Record<string, unknown>) | { readonly options: RedisAddress };

/** The options that `distribute` and `serve` must agree on, besides the queue's name. */
export interface QueueOptions {
  /** Where Redis is: a URL, ioredis's options, or a client of ioredis. */
  connection: Connection;
  /**
   * The start of each of the queue's Redis keys, which keeps queues of the same name apart. Without it, jobs
   * go under `bull:` and replies under `strath:`.
   */
  prefix?: string;
}

/** A connection's options, checked. */
export interface Address extends RedisAddress {
  connectTimeout: number;
  prefix: string | undefined;
}

const PLACES = ['url', 'host', 'port', 'path', 'sentinels'];

/** Checks what both ends are given, and never shows a password in doing so. */
export function readAddress(
  operator: string,
  queue: string,
  options: QueueOptions,
  ownOptions: string[],
): Address {
  const isName = typeof queue === 'string' && /^[^:]+$/.test(queue);
  check(isName, operator, 'queue', 'a name with no colon in it', masked(queue));
  checkOptions(operator, masked(options), ['connection', 'prefix', ...ownOptions]);
  const given: unknown = options.connection;
  const unwrapped: unknown = hasMethod(given, 'duplicate') ? Reflect.get(given, 'options') : given;
  const address: unknown = typeof unwrapped === 'string' ? { url: unwrapped } : unwrapped;
  const isPlace = isObject(address) && PLACES.some((key) => address[key]);
  check(isPlace, operator, 'connection', 'the URL or the options of one Redis server', masked(given));
  const { url, keyPrefix, connectTimeout = 8000 } = address;
  check(
    url === undefined || isRedisUrl(url),
    operator,
    "connection's URL",
    'redis://… or rediss://…',
    masked(url),
  );
  check(!keyPrefix, operator, "connection's keyPrefix", 'absent (use the option prefix)', keyPrefix);
  checkLimit(operator, 'connectTimeout', connectTimeout);
  const prefix = options.prefix ?? address.prefix;
  if (typeof url === 'string' && !/^\/?\d*\/?$/.test(new URL(url).pathname))
    warnOnce(`${operator}: the path of the connection's URL is not the number of a database.`);
  return {
    ...address,
    connectTimeout: connectTimeout as number,
    socketTimeout: usable(
      address.socketTimeout,
      isDuration,
      `${operator}: socketTimeout is not a number above 0`,
    ),
    prefix: usable(prefix, isPrefix, `${operator}: prefix is not a string with something in it`),
  };
}

/** Released programs may pass anything for these options, so a bad one is a warning. */
function usable<T>(
  given: unknown,
  isValid: (given: unknown) => given is T,
  complaint: string,
): T | undefined {
  if (given === undefined || isValid(given)) return given;
  warnOnce(`${complaint}, and is ignored.`);
  return undefined;
}

function isDuration(given: unknown): given is number {
  return typeof given === 'number' && given > 0;
}

function isPrefix(given: unknown): given is string {
  return typeof given === 'string' && given !== '';
}

function isRedisUrl(url: unknown): boolean {
  return typeof url === 'string' && /^rediss?:\/\/[^/]/.test(url) && URL.canParse(url);
}

/** Hides the parts of a URL that may hold a password. */
function masked(given: unknown): unknown {
  return typeof given === 'string' ? given.replace(/^(\w+:\/\/)?.*@/s, '$1…@').replace(/\?.*/s, '?…') : given;
}
