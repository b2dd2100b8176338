const { numbers } = require('../harness/inputs');

const toWords = (line) => line.split(' ');
const isLong = (word) => word.length > 3;
const tally = (counts, word) => counts.set(word, (counts.get(word) ?? 0) + 1);

module.exports = {
  title: 'word counts of 30k lines: `flatMap` to arrays, filter, reduce',
  group: 'combining',
  kind: 'other',
  prepare(scale) {
    const wordAt = (place) => ((place * 7919) % 60_013).toString(place % 3 === 0 ? 36 : 8).slice(0, 4);
    const lineAt = (line) => numbers(8).map((column) => wordAt(line * 8 + column));
    return numbers(30_000 * scale).map((line) => lineAt(line).join(' '));
  },
  contenders: {
    strath() {
      const _ = require('../..');
      return async (lines) =>
        (await _.from(lines).flatMap(toWords).filter(isLong).reduce(new Map(), tally).toPromise()).size;
    },
    rxjs() {
      const { filter, from, lastValueFrom, mergeMap, reduce } = require('rxjs');
      return async (lines) =>
        (await lastValueFrom(from(lines).pipe(mergeMap(toWords), filter(isLong), reduce(tally, new Map()))))
          .size;
    },
    most() {
      const { from } = require('most');
      const inner = (line) => from(toWords(line));
      return async (lines) => (await from(lines).flatMap(inner).filter(isLong).reduce(tally, new Map())).size;
    },
  },
};
