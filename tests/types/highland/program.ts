// A program as one would have written it for @types/highland, with the package installed as `highland`.
/* eslint-disable @typescript-eslint/no-unsafe-function-type -- as such programs do */
import { EventEmitter } from 'node:events';
import { createReadStream, readFile } from 'node:fs';
import { expectTypeOf } from 'expect-type';
import _ = require('highland');

interface User {
  name: string;
  age: number;
}

declare const users: Highland.Stream<User>;
declare const column: string;
declare const anything: Function;
declare const parser: NodeJS.ReadWriteStream;

const library: HighlandStatic = _;
expectTypeOf(users).toEqualTypeOf<_.Stream<User>>();
expectTypeOf<Highland.PipeableStream<string, User>>().toEqualTypeOf<_.Stream<User>>();

function doubled(
  error: Error,
  value: number | Highland.Nil,
  push: (error: Error | null, value?: number | Highland.Nil) => void,
  next: () => void,
): void {
  push(error, _.isNil(value) ? _.nil : value * 2);
  next();
}
expectTypeOf(_([1]).consume(doubled)).toEqualTypeOf<Highland.Stream<number>>();

const counted: Highland.Stream<number> = _((push: (error: Error | null, value?: number) => void) =>
  push(null, 1),
);

// One type argument names the result.
expectTypeOf(users.map<string>(({ name }) => name)).toEqualTypeOf<Highland.Stream<string>>();
expectTypeOf(users.flatMap<number>(() => counted)).toEqualTypeOf<Highland.Stream<number>>();
expectTypeOf(users.reduce<number[]>([], (ages, { age }) => [...ages, age])).toEqualTypeOf<
  Highland.Stream<number[]>
>();
expectTypeOf(users.pluck<boolean>(column)).toEqualTypeOf<Highland.Stream<boolean>>();
expectTypeOf(users.invoke<string>('toString', [])).toEqualTypeOf<Highland.Stream<string>>();
expectTypeOf(_<string>(createReadStream('file')).split()).toEqualTypeOf<Highland.Stream<string>>();

// Those types refused this, so programs have a cast or a directive there.
expectTypeOf(_([1]).append('last')).toEqualTypeOf<Highland.Stream<number | string>>();

// What those types left as `any` takes its type from where it goes.
const parsed: Highland.Stream<User> = _(['text']).through(parser);
const loaded: Highland.Stream<User> = _.wrapCallback(anything)(1, 2);
const texts: Highland.Stream<string> = _(['a']).flatMap((name) => _.wrapCallback(readFile)(name, 'utf8'));

/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-unsafe-argument -- the subject */
declare const untyped: any;
expectTypeOf(_(untyped)).toEqualTypeOf<Highland.Stream<any>>();
expectTypeOf(_.from(untyped)).toEqualTypeOf<Highland.Stream<any>>();
expectTypeOf(_<User>(untyped)).toEqualTypeOf<Highland.Stream<User>>();
_(untyped).map((user: User) => user.name);
/* eslint-enable @typescript-eslint/no-explicit-any, @typescript-eslint/no-unsafe-argument */

const hint: Highland.MappingHint = anything;
const onFinished: Highland.OnFinished = (readable, finish): Highland.CleanupObject => {
  readable.on('close', finish);
  return { onDestroy: anything };
};
const options: Highland.PipeOptions = { end: false };
_<User>('user', new EventEmitter(), hint).pipe(_<User>(), options);
_<User>(parser, onFinished).group(column).apply(anything);
users.each(console.log).done(() => {});
users.toPromise(Promise).then((user: User) => user);

const made: Function[] = [
  _.curry(anything, 1),
  _.ncurry(2, anything),
  _.partial(anything, 1),
  _.flip(anything, 1),
  _.compose(anything, anything),
];
