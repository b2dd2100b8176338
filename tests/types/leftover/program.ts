// A project that has switched, and still has @types/highland installed.
import { expectTypeOf } from 'expect-type';
import old = require('highland');
import _ = require('strath');

const legacy: Highland.Stream<number> = old([1]).map((n) => n * 2);
const hint: Highland.MappingHint = ['first', 'second'];
const library: HighlandStatic = old;

expectTypeOf(_<number>(legacy)).toEqualTypeOf<_.Stream<number>>();
expectTypeOf(_([1]).flatMap<number>(() => legacy)).toEqualTypeOf<_.Stream<number>>();
expectTypeOf(_([1]).window(2)).toEqualTypeOf<_.Stream<number[]>>();
