import { Transform } from 'node:stream';
import test, { type ExecutionContext } from 'ava';
import { _, boom } from '../support';
import { highland, type Library } from '../support/highland';

/** Runs a test on the real Highland as well, which proves that it asks for Highland's behaviour. */
export function testOnBoth(
  title: string,
  run: (t: ExecutionContext, _: Library) => void | Promise<void>,
): void {
  test.serial(`${title} (Highland)`, (t) => run(t, highland));
  test.serial(title, (t) => run(t, _));
}

/** All of a stream's values and errors, in order, read only by what Highland has. */
export function read(stream: _.Stream<unknown>): Promise<unknown[]> {
  return stream
    .errors<unknown>((error, push) => push(null, error))
    .collect()
    .toPromise(Promise);
}

/** A transform that reports the row 'bad' as an error, and goes on with the next. */
export function tolerant(schedule = (work: () => void): unknown => work()): Transform {
  return new Transform({
    objectMode: true,
    transform(row: unknown, _encoding, callback) {
      schedule(() => {
        if (row === 'bad') this.emit('error', boom);
        else this.push(row);
        callback();
      });
    },
  });
}

/** A transform that keeps what it is given, and gives nothing. */
export function saving(saved: unknown[]): Transform {
  return new Transform({
    objectMode: true,
    transform(row: unknown, _encoding, callback) {
      saved.push(row);
      callback();
    },
  });
}
