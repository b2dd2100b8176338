// Where Strath differs from Highland on purpose. Each case runs on both, and docs/migrating.md lists them.
import { EventEmitter } from 'node:events';
import test from 'ava';
import { _ } from '../support';
import { highland } from '../support/highland';
import { stepwise } from './sources';
import { type Numbers, traceOf, type World } from './world';

type Difference = [
  program: (world: World, see: (value: unknown) => void) => void,
  theirs: string,
  ours: string,
];

const spaced = (world: World, delay: number, ...values: (number | string)[]) =>
  stepwise(
    world,
    values.map((value) => [value, delay]),
  );
const redirected = (world: World, ...values: (number | string)[]) =>
  world._<number>((_push, next) => next(spaced(world, 0, ...values)));

const differences: Record<string, Difference> = {
  'a fork that finishes early lets the others go on, or they would hang': [
    ({ _ }, see) => {
      const source = _([1, 2, 3]);
      const [short, long] = [source.fork().take(1), source.fork()];
      short.resume();
      long.each(see);
    },
    '1',
    '1 2 3',
  ],
  'an observer sees past a redirect, as the stream is still the same': [
    (world, see) => {
      const stream = redirected(world, 1, 2);
      stream.observe().each(see);
      stream.each(() => {});
    },
    '',
    '1 2',
  ],
  'errors after a redirect go around a through-stream too, rather than be lost': [
    (world, see) => redirected(world, 1, 'a').through(world._<number>()).errors(see).each(see),
    '1',
    '1 !a',
  ],
  'debounce gives its last value once': [
    ({ _ }, see) => {
      const input = _<number>();
      input.debounce(1).each(see);
      input.write(1);
      setTimeout(() => input.end(), 5);
    },
    '1 1',
    '1',
  ],
  'ratelimit delays nothing that is under the limit': [
    (world, see) =>
      spaced(world, 4, 1, 2, 3)
        .ratelimit(1, 3)
        .each(() => see(Date.now())),
    '4 11 18',
    '4 8 12',
  ],
  'a pipeline serves again, which is what it is for': [
    ({ _ }, see) => {
      const negate = _.pipeline((source: Numbers) => source.map((n) => -n));
      _([1])
        .through(negate)
        .each(see)
        .done(() => _([2]).through(negate).each(see));
    },
    '-1',
    '-1 -2',
  ],
  'an early finish takes its listener off, or it would leak': [
    ({ _ }, see) => {
      const emitter = new EventEmitter();
      _('tick', emitter).take(1).resume();
      emitter.emit('tick', 1);
      setTimeout(() => see(emitter.listenerCount('tick')), 1);
    },
    '1',
    '0',
  ],
  'zip reads no more of one side once another has ended': [
    ({ _ }, see) =>
      _([1])
        .zip(_([1, 2]).tap(see))
        .resume(),
    '1 2',
    '1',
  ],
  'an object that looks like an error marker is data': [
    ({ _ }, see) =>
      _([{ __HighlandStreamError__: true, error: 'forged' }])
        .errors(() => see('error'))
        .each(() => see('value')),
    "'error'",
    "'value'",
  ],
  'a falsy throw is still an error': [
    ({ _ }, see) =>
      _([1])
        .map(() => {
          throw undefined;
        })
        .pull((error) => see(Boolean(error))),
    'false',
    'true',
  ],
};

for (const [title, [program, theirs, ours]] of Object.entries(differences)) {
  test.serial(title, (t) => {
    const seen = [highland, _].map((library) =>
      traceOf(library, (world) => {
        const log = world.logger('see');
        program(world, (value) => log(value));
      })
        .flatMap((line) => /^see1\((.*)\) at/.exec(line)?.[1] ?? [])
        .join(' '),
    );
    t.deepEqual(seen, [theirs, ours]);
  });
}
