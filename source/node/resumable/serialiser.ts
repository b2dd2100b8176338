import { types } from 'node:util';
import type * as Devalue from 'devalue' with { 'resolution-mode': 'import' };
import { isObject, setOwn } from '../../support/guards';
import { Packer } from './packer';
import { flawOf } from './plain';

/** What `write` throws at a value that would not come back the same. The message says what the value is. */
export class Flaw extends Error {}

/** From this size, a collection that JSON can hold gets a line of its own, which is many times as fast. */
const LARGE = 64;

/** Turns values into lines of JSON, and back. The first line is devalue's, and it refers to the others. */
export class Serialiser {
  private constructor(private readonly devalue: typeof Devalue) {}

  static async load(): Promise<Serialiser> {
    return new Serialiser(await import('devalue'));
  }

  write(root: unknown): string[] {
    const packer = new Packer(true);
    const lines = this.writeWith(packer, root);
    return packer.hasCopiedShared ? this.writeWith(new Packer(false), root) : lines;
  }

  private writeWith(packer: Packer, root: unknown): string[] {
    const { defaultStringifyOperations: usual, stringify } = this.devalue;
    const pack = packer.pack.bind(packer);
    const reducers = {
      // The first reducer is shown every value.
      Buffer(value: unknown) {
        const flaw = flawOf(value);
        if (flaw !== undefined) throw new Flaw(flaw);
        if (isObject(value)) packer.meet(value);
        return Buffer.isBuffer(value) && [value.toString('base64')];
      },
      LargeArray: (value: unknown) => Array.isArray(value) && value.length >= LARGE && pack(value),
      LargeSet: (value: unknown) => isLarge(value) && types.isSet(value) && pack([...value]),
      LargeMap: (value: unknown) =>
        isLarge(value) && types.isMap(value) && pack([...value.keys()], [...value.values()]),
    };
    const operations: Partial<Devalue.StringifyOperations> = {
      shapeOf(value) {
        const shape = usual.shapeOf(value);
        return 'keys' in shape ? { ...shape, keys: shape.keys.map(escapeKey) } : shape;
      },
      get: (value: Record<PropertyKey, unknown>, key) => value[unescapeKey(key)],
    };
    // Half of a surrogate pair would not survive UTF-8.
    const first = stringify(root, reducers, { operations }).replace(/\p{Surrogate}/gu, (half) =>
      JSON.stringify(half).slice(1, -1),
    );
    return [first, ...packer.lines];
  }

  read(lines: string[]): unknown {
    const unpack = (line: number): [unknown[], unknown[]] => JSON.parse(lines[line] as string) as never;
    const revivers = {
      Buffer: ([text]: [string]) => Buffer.from(text, 'base64'),
      LargeArray: (line: number) => unpack(line)[0],
      LargeSet: (line: number) => new Set(unpack(line)[0]),
      LargeMap(line: number) {
        const [keys, values] = unpack(line);
        const map = new Map<unknown, unknown>();
        keys.forEach((key, index) => map.set(key, values[index]));
        return map;
      },
    };
    const set = (target: object, key: string | number, value: unknown): void => {
      setOwn(target, unescapeKey(key), value);
    };
    return this.devalue.parse(lines[0] as string, revivers, { operations: { set } });
  }
}

function isLarge(value: unknown): boolean {
  return isObject(value) && typeof value.size === 'number' && value.size >= LARGE;
}

// devalue refuses the key `__proto__`, which any data may have. It gets one more underscore, as do its look-alikes.

function escapeKey(key: string): string {
  return /^__proto__+$/.test(key) ? `${key}_` : key;
}

function unescapeKey(key: string | number): string | number {
  return typeof key === 'string' && /^__proto___+$/.test(key) ? key.slice(0, -1) : key;
}
