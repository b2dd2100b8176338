import { Flag } from '../core/flag';
import { Fold } from '../operators/aggregating/reduce';
import type { Part } from './run';
import { ENDS, IS_NIL, LINKS, sendTo, share } from './templates';

/** The code that takes `value` through stage number `n` and all that follow it. */
function writeStep(run: readonly Part[], n: number): string {
  const { next, receivers, sink } = run[n] as Part;
  const sends = next.map((place) => sendTo(place, writeStep(run, place)));
  const [send] = sends;
  let code = ENDS.get(sink.constructor)?.(n, '');
  if (send !== undefined) code = receivers ? share(n, sends) : LINKS.get(sink.constructor)?.(n, send);
  return `step${n}: { ${code ?? `stage${n}.value(value);`} }`;
}

/** The body of a function that gives the `Factory` for runs like this one. */
export function writeFactory(run: readonly Part[]): string {
  const handle = writeStep(run, 0);
  const forEachStage = (write: (n: number) => string): string => run.map((_part, n) => write(n)).join('\n');
  const names = forEachStage(
    (n) => `const { channel: channel${n}, sink: stage${n}, receivers: receivers${n} } = run[${n}],
      { callback: callback${n}, output: output${n} } = stage${n};`,
  );
  // In a class that only ever holds numbers, a running total is kept in place and not made anew.
  const boxed = (write: (n: number) => string): string =>
    forEachStage((n) => (run[n]?.sink instanceof Fold ? write(n) : ''));
  const isUndisturbed = 'input.flags === flags && input.shortcut === shortcut';
  return `'use strict';
    ${boxed((n) => `class Box${n} { constructor(memo) { this.memo = memo; } }`)}
    function readArray(cursor, input, run, nil) {
      ${names}
      const { items } = cursor, { flags, shortcut } = input;
      let { index } = cursor;
      while (index < items.length && ${isUndisturbed}) {
        let value = items[index];
        if (${IS_NIL}) break;
        cursor.index = ++index;
        ${handle}
      }
    }
    function readInTurn(round, input, run, nil) {
      ${names}
      const { cursors } = round, { flags, shortcut } = input;
      for (let turn = 0; ${isUndisturbed}; turn = turn === cursors.length ? 0 : turn) {
        const cursor = cursors[turn], { items, index } = cursor;
        if (index >= items.length || cursor.output.flags !== ${Flag.Paused}) break;
        let value = items[index];
        if (${IS_NIL}) break;
        cursor.index = index + 1;
        round.turn = ++turn;
        ${handle}
      }
    }
    return (input, run, nil) => {
      ${names}
      ${boxed((n) => `stage${n}.box = new Box${n}(stage${n}.box.memo);`)}
      return {
        value(value) { ${handle} },
        readArray: (cursor) => readArray(cursor, input, run, nil),
        readInTurn: (round) => readInTurn(round, input, run, nil),
      };
    };`;
}
