const { Readable } = require('node:stream');

async function* fetchIds(count) {
  for (let id = 0; id < count; id++) yield id;
}
const load = async (id) => ({ id, cents: id % 100 });

/** Gives `job` an async function that saves a row, and gives the sum of what was saved. */
const saving = (job) => async (count) => {
  let total = 0;
  await job(fetchIds(count), async (row) => void (total += row.cents));
  return total;
};

async function* loadEach(ids) {
  for await (const id of ids) yield await load(id);
}

module.exports = {
  title: 'an async generator of 50k, `mapAsync` one at a time, an async `forEach`',
  group: 'asynchronous',
  kind: 'other',
  prepare: (scale) => 50_000 * scale,
  contenders: {
    strath() {
      const _ = require('../..');
      return saving((ids, save) => _(ids).mapAsync(load).forEach(save));
    },
    'async generator': () =>
      saving(async (ids, save) => {
        for await (const row of loadEach(ids)) await save(row);
      }),
    rxjs() {
      const { concatMap, from, lastValueFrom } = require('rxjs');
      return saving((ids, save) => lastValueFrom(from(ids).pipe(concatMap(load), concatMap(save))));
    },
    Readable: () => saving((ids, save) => Readable.from(ids).map(load).forEach(save)),
  },
};
