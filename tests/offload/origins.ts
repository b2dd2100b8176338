import type { FaultOrigin } from '../../source/core/fault';
import type { _ } from '../support';

/** Reads a stream to its end, and gives the origin of each of its errors. */
export function originsOf(stream: _.Stream<unknown>): Promise<(FaultOrigin | undefined)[]> {
  return new Promise((resolve) => {
    const origins: (FaultOrigin | undefined)[] = [];
    const channel = stream._outlet();
    channel.attach({
      input: undefined,
      value() {},
      error: ({ origin }) => origins.push(origin),
      end: () => resolve(origins),
    });
    channel.resume();
  });
}
