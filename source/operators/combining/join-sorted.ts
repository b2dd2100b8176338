import type { Fault } from '../../core/fault';
import { type Inquiry, type Nature, OPENS_STREAMS, type Wait } from '../../core/nature';
import { isNil } from '../../core/nil';
import { Stage } from '../../core/stage';
import { toSource } from '../../sources/to-stream';
import type { Source } from '../../sources/types';
import { Lane, type LaneOwner } from '../../stages/lane';
import { Stream } from '../../stream/stream';
import { check, checkFunction, checkOptions } from '../../support/arguments';
import { show, strathError } from '../../support/errors';
import { badItem, type Selected, type Selector, type SelectorOf, toSelector } from '../../support/given';
import { isObject } from '../../support/guards';
import { markHandled } from '../../support/protection';

/** Which rows `joinSorted` emits even if they have no match. */
export type JoinType = 'inner' | 'left' | 'right' | 'outer';

export interface JoinOptions<Type, Key> {
  /**
   * Which rows to emit even if they have no match: this stream's (`'left'`), those of `other` (`'right'`),
   * both (`'outer'`), or neither (`'inner'`, the default).
   */
  type?: Type;
  /** Compares two keys, as in an array's `sort`. By default keys ascend by `<`. */
  compare?: (a: Key, b: Key) => number;
}

/** The `[left, right]` pair that `joinSorted` emits. A side that may have no match includes `undefined`. */
export type Joined<Left, Right, Type> = Type extends 'outer'
  ? [left: Left, right: Right] | [left: Left, right: undefined] | [left: undefined, right: Right]
  : [
      left: Type extends 'right' ? Left | undefined : Left,
      right: Type extends 'left' ? Right | undefined : Right,
    ];

const TYPES = ['inner', 'left', 'right', 'outer'];

/**
 * Joins this stream with another, both sorted by key, and emits `[left, right]` for each pair of matching
 * rows.
 *
 * - `key` is a function or a property name. Add `otherKey` if the rows of `other` have their key elsewhere.
 * - With `type`, rows without a match are emitted too, with `undefined` for the missing side.
 * - Keys must ascend by `<`, and be strings, numbers, bigints, booleans or dates. For any other order or
 *   type, pass `compare`.
 * - A row that is out of order ends the stream with `STRATH_NOT_SORTED`. To check this, both sources are read
 *   to their ends. So limit an endless source with `takeWhile`.
 * - A row that has no key becomes an error. A fatal error in either source ends the join, so no row is
 *   wrongly reported as unmatched.
 * - A row that failed before the join is not there, so its partner counts as unmatched.
 * - An empty string is a key like any other. Filter out such rows first if they should not match.
 * - It holds the rows of `other` for one key at a time.
 *
 * @example
 * const users = [{ id: 1, name: 'Ada' }, { id: 2, name: 'Bo' }];
 * const orders = [{ user: 1, item: 'tea' }, { user: 1, item: 'jam' }];
 * _(users)
 *   .joinSorted(orders, { key: 'id', otherKey: 'user', type: 'left' })
 *   .map(([user, order]) => `${user.name}: ${order?.item ?? 'nothing'}`)
 *   .toArray(console.log);
 * // => [ 'Ada: tea', 'Ada: jam', 'Bo: nothing' ]
 */
export function joinSorted<
  Left,
  Right,
  Key extends SelectorOf<Left>,
  OtherKey extends SelectorOf<Right>,
  Type extends JoinType = 'inner',
>(
  this: Stream<Left>,
  other: Source<Right>,
  options: { key: Key; otherKey: OtherKey } & JoinOptions<
    Type,
    Selected<Left, Key> | Selected<Right, OtherKey>
  >,
): Stream<Joined<Left, Right, Type>>;
export function joinSorted<
  Left,
  Right,
  Key extends SelectorOf<Left | Right>,
  Type extends JoinType = 'inner',
>(
  this: Stream<Left>,
  other: Source<Right>,
  options: { key: Key; otherKey?: undefined } & JoinOptions<Type, Selected<Left | Right, Key>>,
): Stream<Joined<Left, Right, Type>>;
export function joinSorted(
  this: Stream<unknown>,
  other: Source<unknown>,
  options: { key: Selector<unknown>; otherKey?: Selector<unknown> } & JoinOptions<JoinType, unknown>,
): Stream<[unknown, unknown]> {
  checkOptions('joinSorted', options, ['key', 'otherKey', 'type', 'compare']);
  const { key, otherKey = key, type = 'inner', compare } = options;
  check(TYPES.includes(type), 'joinSorted', 'type', "one of 'inner', 'left', 'right', 'outer'", type);
  if (compare !== undefined) checkFunction('joinSorted', 'compare', compare);
  const [keyOf, otherKeyOf] = [
    toSelector('joinSorted', 'key', key),
    toSelector('joinSorted', 'otherKey', otherKey),
  ];
  const right = toSource('joinSorted', 'other', other);
  const stage = new JoinSortedStage(keyOf, otherKeyOf, type, compare);
  stage.left.read(this._outlet());
  stage.right.read(right._outlet());
  return new Stream(stage);
}

/** One of the two sources, and its latest row. */
class Side extends Lane<unknown> {
  row: unknown = undefined;
  key: unknown = undefined;
  /** True from a row's arrival until the join is done with it. */
  hasRow = false;
  /** How many rows have come. */
  count = 0;
  hasEnded = false;

  constructor(
    owner: LaneOwner<unknown>,
    readonly name: string,
    readonly keyOf: (row: unknown) => unknown,
    readonly keepsUnmatched: boolean,
  ) {
    super(owner);
  }

  get needsRow(): boolean {
    return !this.hasRow && !this.hasEnded;
  }
}

class JoinSortedStage extends Stage<[unknown, unknown]> implements LaneOwner<unknown> {
  readonly left: Side;
  readonly right: Side;
  /** The right rows so far that have the left row's key. */
  private matches: unknown[] = [];
  /** How many of those the left row has been sent with. */
  private sent = 0;

  constructor(
    keyOf: (row: unknown) => unknown,
    otherKeyOf: (row: unknown) => unknown,
    type: JoinType,
    private readonly compare: ((a: unknown, b: unknown) => number) | undefined,
  ) {
    super('joinSorted');
    this.left = new Side(this, 'left', keyOf, type === 'left' || type === 'outer');
    this.right = new Side(this, 'right', otherKeyOf, type === 'right' || type === 'outer');
  }

  get nature(): Nature {
    return { ...OPENS_STREAMS, holds: this.untilClear.bind(this), remembers: 'hidden' };
  }

  override produce(): void {
    const { left, output, right } = this;
    while (output.ready) {
      if (left.hasRow && this.sent < this.matches.length) {
        output.send([left.row, this.matches[this.sent++]]);
      } else if (left.needsRow || right.needsRow) {
        this.ask(left);
        this.ask(right);
        if (left.needsRow || right.needsRow) return;
      } else if (left.hasRow || right.hasRow) {
        this.advance();
      } else {
        output.finish();
      }
    }
  }

  override stall(): void {
    this.left.input?.pause();
    this.right.input?.pause();
  }

  received(row: unknown, side: Side): void {
    side.input?.pause();
    this.take(row, side);
    this.output.run();
  }

  failed(fault: Fault): void {
    if (fault.isFatal) this.output.finishWith(fault);
    else this.output.fail(fault);
  }

  closed(side: Side): void {
    side.hasEnded = true;
    this.output.run();
  }

  /** A right row is held for as long as a left one may yet match it. */
  private *untilClear(inquiry: Inquiry): Wait {
    const { left, right } = this;
    for (const side of [left, right]) {
      const { count } = side;
      if (inquiry.isFed(side.input)) while (side.hasRow && side.count === count) yield;
    }
    const { matches } = this;
    if (inquiry.isFed(right.input)) while (matches.length > 0 && this.matches === matches) yield;
  }

  /** Has a side that needs a row get one, now or later. */
  private ask(side: Side): void {
    while (side.needsRow && this.output.ready) {
      const row = side.borrow();
      if (isNil(row)) {
        side.input?.resume();
        return;
      }
      this.take(row, side);
    }
  }

  private take(row: unknown, side: Side): void {
    const { compare, output } = this;
    const { keyOf } = side;
    let key;
    try {
      key = keyOf(row);
      if (compare === undefined && !isOrderable(key))
        throw badItem('joinSorted', `a string, number or date as the key of a ${side.name} row`, key, row);
    } catch (error) {
      output.fail(error, { value: row });
      return;
    }
    const order = side.count++ === 0 ? -1 : this.order(side.key, key);
    if (order === undefined) return;
    if (order > 0) {
      const message = `joinSorted: the ${side.name} source is not sorted: key ${showKey(key)} came after ${showKey(side.key)}`;
      output.finishWith(strathError('NOT_SORTED', message, { value: row }));
      return;
    }
    side.row = row;
    side.key = key;
    side.hasRow = true;
    if (side !== this.left) return;
    this.sent = 0;
    if (order < 0 && this.matches.length > 0) this.matches = [];
  }

  /** Is done with the row whose key is less, or with the right one if the two match. */
  private advance(): void {
    const { left, matches, output, right } = this;
    const order = !right.hasRow ? -1 : !left.hasRow ? 1 : this.order(left.key, right.key);
    if (order === undefined) return;
    if (order < 0) {
      left.hasRow = false;
      if (left.keepsUnmatched && matches.length === 0) output.send([left.row, undefined]);
      return;
    }
    right.hasRow = false;
    if (order === 0) matches.push(right.row);
    else if (right.keepsUnmatched) output.send([undefined, right.row]);
  }

  /** Compares two keys. If that fails, there is no way on: it ends the stream, and gives `undefined`. */
  private order(a: unknown, b: unknown): number | undefined {
    const { compare = ascending } = this;
    try {
      const order: unknown = compare(a, b);
      if (typeof order === 'number' && !Number.isNaN(order)) return order;
      markHandled(order);
      throw badItem('joinSorted', `a number from comparing ${showKey(a)} with ${showKey(b)}`, order, b);
    } catch (error) {
      this.output.finishWith(error);
      return undefined;
    }
  }
}

/** Gives `NaN` for keys that have no order, such as a word and a number. */
function ascending(a: unknown, b: unknown): number {
  const [x, y] = [a as number, b as number];
  return x < y ? -1 : x > y ? 1 : x <= y ? 0 : NaN;
}

/** By `<`, all plain objects are equal, `null` is 0, and arrays are text. Such keys would give false matches. */
function isOrderable(key: unknown): boolean {
  const plain = isObject(key) ? key.valueOf() : key;
  if (typeof plain === 'number') return !Number.isNaN(plain);
  return typeof plain === 'string' || typeof plain === 'bigint' || typeof plain === 'boolean';
}

function showKey(key: unknown): string {
  return show(key instanceof Date ? key.toJSON() : key);
}
