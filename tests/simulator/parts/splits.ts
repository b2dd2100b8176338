// The ways to give a stream several readers, each of which goes on by itself.
import { ANYTHING, inAnyOrder, keeping, type Model, same, someOf, without } from '../model';
import type { Part } from '../part';
import type { Split } from '.';

const withKey = (key: number, count: number) => keeping((value) => value % count === key);

/** A subscriber that starts late is replayed the values, but not the errors that the others were told of. */
const replayed =
  ({ world }: Part): Model =>
  (input) =>
    world.errorsTold > 0 ? ANYTHING : input;

export const splits: Record<string, Split> = {
  fork(stream, _part, { count, read }) {
    const forks = Array.from({ length: count }, () => stream.fork());
    forks.forEach((fork, index) => read(index, fork, same));
  },

  'fork, read later'(stream, part, { count, read, ownReader }) {
    const [first, second, waiting] = [stream.fork(), stream.fork(), ownReader()];
    read(0, first, same);
    part.wait(() => (read(count - 1, second, same), waiting.stop()));
  },

  broadcast(stream, part, { count, read }) {
    const shared = stream.broadcast({ buffer: 1e6, replay: 1e6 });
    for (let index = 0; index < count; index++) read(index, shared.fork(), replayed(part));
  },

  'broadcast that cancels a slow subscriber'(stream, part, { count, read }) {
    const shared = stream.broadcast({ buffer: part.n + 1, replay: 1e6 });
    for (let index = 0; index < count; index++) read(index, shared.fork(), replayed(part));
  },

  'broadcast that drops'(stream, part, { count, read }) {
    const shared = stream.broadcast({ buffer: part.n + 1, overflow: 'dropOldest' });
    for (let index = 0; index < count; index++) read(index, shared.fork(), someOf(replayed(part)));
  },

  observe(stream, _part, { read }) {
    // With nothing to close, it would stay open after an early finish, and its observer would wait.
    stream.onDestroy(() => {});
    read(1, stream.observe(), same, { isOnlooker: true });
    read(0, stream, same);
  },

  partition(stream, part, { read }) {
    const sides = stream.partition(part.callback((value) => value % 2 === 0));
    sides.forEach((side, index) => read(index, side, withKey(index, 2)));
  },

  demux(stream, part, { count, read, ownReader }) {
    const reader = ownReader();
    let isCutShort = false;
    stream
      .demux(part.callback((value: number) => value % count))
      .errors(
        (error) => (isCutShort = part.isTold(error)) && !part.reachesEveryReader(error) && part.excuse(),
      )
      // An aggregate sends what it has after the error, and a key that is new by then hears of that only later.
      .tap(() => isCutShort && part.excuse())
      .each(([key, values]) => read(key, values, withKey(key, count)))
      .done(reader.end);
  },

  'demux, stopping at an error'(stream, part, { count, read, ownReader }) {
    const pairs = stream.demux(part.callback((value: number) => value % count));
    ownReader().await(pairs.forEach(([key, values]) => read(key, values, withKey(key, count))));
  },

  diverge(stream, part, { count, read, ownReader }) {
    const dealt = Array.from({ length: count }, (): number[] => []);
    /** A lane that ends has had all that the others have not. */
    const shareOf = (index: number): Model =>
      inAnyOrder((input) => ({ ...input, values: without(input.values, dealt.toSpliced(index, 1).flat()) }));
    const lanes = stream.diverge(count).withIndex();
    lanes
      .errors((error) => part.isTold(error))
      .each(([index, lane]) => {
        const counted = lane
          .tap((value) => dealt[index]?.push(value))
          .errors<number>((error, push) => (part.reachesEveryReader(error) || part.excuse(), push(error)));
        read(index, counted, shareOf(index));
      })
      .done(ownReader().end);
  },
};
