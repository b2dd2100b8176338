import test from 'ava';
import * as formats from '../../source/formats';
import { pipe } from '../../source/lean';
import { _ } from '../support';

for (const [name, maker] of Object.entries(formats)) {
  test(`${name}, given as a step without being called, says what to write`, (t) => {
    const expected = {
      code: 'STRATH_INVALID_ARGUMENT',
      message: new RegExp(`call it first: ${name}\\(\\)$`),
    };
    t.throws(() => _(['a']).through(maker as never), expected);
    t.throws(() => _(['a']).through(_.pipeline(maker as never)), expected);
    t.throws(() => void pipe(['a'], maker as never), expected);
  });
}
