const { add, effectFold, orders } = require('../harness/inputs');

const PAGE = 50;

const fetchPage = async (all, offset) => all.slice(offset, offset + PAGE);
const isPaid = (order) => order.isPaid;
const toCents = (order) => order.cents;

/** The step of an unfold: a page and the next offset, or nothing at the end. */
const pagesOf = (all) => async (offset) => {
  const page = await fetchPage(all, offset);
  return page.length === 0 ? undefined : [page, offset + PAGE];
};

async function* rowsOf(all) {
  for (let offset = 0; ; offset += PAGE) {
    const page = await fetchPage(all, offset);
    if (page.length === 0) return;
    yield* page;
  }
}

module.exports = {
  title: '4k pages of 50 from an async API, by `unfold`: flatten, filter, sum',
  group: 'sources',
  kind: 'other',
  prepare: (scale) => orders(200_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (all) => _.unfold(0, pagesOf(all)).sequence().filter(isPaid).map(toCents).sum().toPromise();
    },
    effect() {
      const effect = require('effect');
      const { filter, flattenIterable, map, unfold } = effect.Stream;
      return (all) => {
        const step = pagesOf(all);
        const pages = unfold(0, (offset) => effect.Effect.promise(() => step(offset)));
        return effectFold(effect, add, pages.pipe(flattenIterable, filter(isPaid), map(toCents)));
      };
    },
    rxjs() {
      const { concatMap, EMPTY, expand, filter, from, lastValueFrom, map, reduce } = require('rxjs');
      return (all) => {
        const step = pagesOf(all);
        const pages = from(step(0)).pipe(expand((last) => (last ? step(last[1]) : EMPTY)));
        const rows = pages.pipe(concatMap((last) => last?.[0] ?? EMPTY));
        return lastValueFrom(rows.pipe(filter(isPaid), map(toCents), reduce(add, 0)));
      };
    },
    'async generator': () => async (all) => {
      let total = 0;
      for await (const order of rowsOf(all)) if (isPaid(order)) total += toCents(order);
      return total;
    },
  },
};
