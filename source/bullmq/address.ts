import { checkLimit } from '../offload/options';
import { check, checkOptions } from '../support/arguments';
import { hasMethod, isObject } from '../support/guards';

/** Where Redis is. Any other option of ioredis may be given too. */
export interface RedisAddress {
  /** A `redis://` or `rediss://` URL, in place of the next five. */
  url?: string;
  host?: string;
  port?: number;
  username?: string;
  password?: string;
  db?: number;
  /** The milliseconds for which Redis may be silent before it counts as unreachable. 8,000 by default. */
  connectTimeout?: number;
}

/** A URL, options, or an ioredis client, whose options are copied and which is itself left alone. */
export type Connection =
  string | RedisAddress | (RedisAddress & Record<string, unknown>) | { readonly options: RedisAddress };

/** A connection's options, checked. */
export interface Address extends RedisAddress {
  connectTimeout: number;
}

const PLACES = ['url', 'host', 'port', 'path', 'sentinels'];

/** Checks what both ends are given, and never shows a password in doing so. */
export function readAddress(operator: string, queue: string, options: { connection: Connection }): Address {
  const isName = typeof queue === 'string' && /^[^:]+$/.test(queue);
  check(isName, operator, 'queue', 'a name with no colon in it', masked(queue));
  checkOptions(operator, masked(options));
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
  check(!keyPrefix, operator, "connection's keyPrefix", 'absent, for BullMQ', keyPrefix);
  checkLimit(operator, 'connectTimeout', connectTimeout);
  return { ...address, connectTimeout: connectTimeout as number };
}

function isRedisUrl(url: unknown): boolean {
  return typeof url === 'string' && /^rediss?:\/\/[^/]/.test(url) && URL.canParse(url);
}

/** Hides the parts of a URL that may hold a password. */
function masked(given: unknown): unknown {
  return typeof given === 'string' ? given.replace(/^(\w+:\/\/)?.*@/s, '$1…@').replace(/\?.*/s, '?…') : given;
}
