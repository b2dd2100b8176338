import type { _ } from '../support';
import { after, type Numbers, type World } from './world';

/** `n` is a small number to use as the operator likes. */
type Operator = (stream: Numbers, world: World, n: number) => Numbers;
/** `other` builds a fresh stream at each call. */
type Combiner = (stream: Numbers, world: World, n: number, other: () => Numbers) => Numbers;

/** One number that depends on the values and on their order. */
const digest = (values: number[]) => values.reduce((sum, value) => (sum * 7 + value) % 1000, 1);

function refuse(value: number, n: number) {
  if (value % 4 === n) throw new Error(`no ${value}`);
  return value;
}

const adder = (world: World, name: string, refused = -1) =>
  world.spy(name, (sum: number, value: number) => sum + refuse(value, refused));

/** An operator written with `consume`, which passes the end on and gives all else to `handle`. */
const byHand = (
  stream: Numbers,
  world: World,
  handle: (pass: () => void, next: _.Next<number>, end: () => void, value: number) => void,
) =>
  stream.consume<number>(
    world.spy('consume', (error, value, push, next) => {
      const end = () => push(null, world._.nil);
      if (world._.isNil(value)) end();
      else handle(() => push(error, value), next, end, value);
    }),
  );

export const operators: Record<string, Operator> = {
  map: (s, world, n) => s.map(world.spy('map', (value) => value + n)),
  mapThrowing: (s, world, n) => s.map(world.spy('map', (value) => refuse(value, n))),
  tap: (s, world, n) => s.tap(world.spy('tap', (value) => refuse(value, n + 2))),
  filter: (s, world, n) => s.filter(world.spy('filter', (value) => refuse(value, n + 2) % 2)),
  reject: (s, world, n) => s.reject(world.spy('reject', (value) => value < n)),
  find: (s, world, n) => s.find(world.spy('find', (value) => value > n)),
  compact: (s) => s.compact(),
  where: (s, _world, n) =>
    s
      .map((value) => ({ value, rest: value % 2 }))
      .where({ rest: n % 2 })
      .pluck('value'),
  uniq: (s) => s.uniq(),
  uniqBy: (s, world, n) => s.uniqBy(world.spy('uniqBy', (a, b) => refuse(a, n + 2) % 3 === b % 3)),
  take: (s, _world, n) => s.take(n),
  drop: (s, _world, n) => s.drop(n),
  slice: (s, _world, n) => s.slice(1, n + 1),
  head: (s) => s.head(),
  last: (s) => s.last(),
  append: (s, _world, n) => s.append(n),
  intersperse: (s, _world, n) => s.intersperse(n),
  reduce: (s, world) => s.reduce(0, adder(world, 'reduce')),
  reduce1: (s, world) => s.reduce1(adder(world, 'reduce1')),
  scan: (s, world) => s.scan(0, adder(world, 'scan')),
  scan1: (s, world) => s.scan1(adder(world, 'scan1')),
  reduceThrowing: (s, world, n) => s.reduce(0, adder(world, 'reduce', n)),
  scanThrowing: (s, world, n) => s.scan1(adder(world, 'scan1', n)),
  collect: (s) => s.collect().map(digest),
  group: (s, world) =>
    s.group(world.spy('group', (value) => value % 2)).map((groups) => digest(Object.values(groups).flat())),
  sortBy: (s, world) => s.sortBy(world.spy('sortBy', (a, b) => b - a)),
  batch: (s, _world, n) => s.batch(n + 1).map(digest),
  splitBy: (s, _world, n) =>
    s
      .map(String)
      .splitBy(String(n))
      .map((piece) => piece.length),
  flatten: (s) => s.map((value) => [value, [[], [value]]]).flatten(),
  errors: (s, world, n) =>
    s.errors(
      world.spy('errors', (error, push) => {
        if (n % 2 === 1) push(null, n);
        if (n > 1) push(error);
      }),
    ),
  stopOnError: (s, world, n) =>
    s.stopOnError(world.spy('stopOnError', (_error, push) => n > 1 && push(null, n))),
  through: (s, world, n) => s.through(world._.map(world.spy('map', (value: number) => value + n))),
  throughStream: (s, world) => s.through(world._<number>()),
  pipeline: (s, { _ }, n) => s.through(_.pipeline(_.drop(1) as (s: Numbers) => Numbers, _.take(n + 1))),
  fork: (s) => s.fork(),
  consumeTwice: (s, world) =>
    byHand(s, world, (pass, next) => {
      pass();
      pass();
      next();
    }),
  consumeSlowly: (s, world, n) =>
    byHand(s, world, (pass, next) => {
      pass();
      after(n, next);
    }),
  consumeLater: (s, world, n) =>
    byHand(s, world, (pass, next) => {
      after(n, () => {
        pass();
        next();
      });
    }),
  consumeUntil: (s, world, n) =>
    byHand(s, world, (pass, next, end, value) => {
      pass();
      if (value === n) end();
      else next();
    }),
  throttle: (s, _world, n) => s.throttle(n),
  debounce: (s, _world, n) => s.debounce(n + 0.5),
  ratelimit: (s, _world, n) => s.ratelimit(n + 1, 3),
  batchWithTimeOrCount: (s, _world, n) => s.batchWithTimeOrCount(n, 3).map(digest),
};

export const combiners: Record<string, Combiner> = {
  concat: (s, _world, _n, other) => s.concat(other()),
  otherwise: (s, world, n, other) => s.otherwise(n % 2 === 0 ? other() : world.spy('otherwise', other)),
  flatMap: (s, world, _n, other) => s.flatMap(world.spy('flatMap', (_value) => other())),
  flatFilter: (s, world, _n, other) => s.flatFilter(world.spy('flatFilter', (_value) => other())),
  sequence: (s, { _ }, _n, other) => _([other(), s, other()]).sequence(),
  flattenStreams: (s, _world, _n, other) => s.map((value) => [other(), value]).flatten(),
  consumeRedirecting: (s, world, n, other) =>
    byHand(s, world, (pass, next, _end, value) => {
      pass();
      next(value === n ? other() : undefined);
    }),
  zip: (s, _world, _n, other) => s.zip(other()).map(digest),
  zipAll: (s, _world, _n, other) => s.zipAll([other(), other()]).map(digest),
  merge: (s, { _ }, _n, other) => _([s, other()]).merge(),
  mergeMapped: (s, world, _n, other) => s.map(world.spy('open', (_value) => other())).merge(),
  mergeWithLimit: (s, world, n, other) => s.map(world.spy('open', (_value) => other())).mergeWithLimit(n + 1),
  parallel: (s, world, n, other) => s.map(world.spy('open', (_value) => other())).parallel(n + 1),
};
