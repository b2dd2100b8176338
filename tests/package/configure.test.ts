import test from 'ava';
import { parseCsv } from '../../source/formats';
import { _, range } from '../support';
import { CAN_COMPILE, compilations, withCompiler } from '../support/compiler';

test.serial('with compile: false, neither a chain nor a parser generates code', async (t) => {
  const generates = (compile: boolean) =>
    withCompiler({}, () => {
      const before = compilations.count;
      _.configure({ compile });
      const text = `a${String(compile)},b\n${range(20_000).join(',1\n')},1\n`;
      t.is(
        _([text])
          .through(parseCsv())
          .reject(() => false)
          .toArraySync().length,
        20_000,
      );
      return compilations.count > before;
    });
  t.deepEqual([await generates(false), await generates(true)], [false, CAN_COMPILE]);
  t.throws(() => _.configure({ compile: 'no' as never }), { code: 'STRATH_INVALID_ARGUMENT' });
});
