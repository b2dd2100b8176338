const { checksum, orders } = require('../harness/inputs');

const isPaid = (order) => order.isPaid;
const toLine = ({ id, country, quantity, cents }) => ({ id, country, net: quantity * cents });
const isExport = (line) => line.country !== 'US';
const withTax = ({ id, country, net }) => ({ id, net, tax: country === 'JP' ? net >> 3 : net >> 2 });
const isTaxed = (line) => line.tax > 200;
const withPostage = ({ id, net, tax }) => ({ id, gross: net + tax, postage: net > 20_000 ? 0 : 490 });
const toInvoice = ({ id, gross, postage }) => ({ id, due: gross + postage });
const isWithinLimit = (invoice) => invoice.due < 70_000;
const toDue = (invoice) => invoice.due;
const stages = (stream) =>
  stream
    .filter(isPaid)
    .map(toLine)
    .filter(isExport)
    .map(withTax)
    .filter(isTaxed)
    .map(withPostage)
    .map(toInvoice)
    .filter(isWithinLimit)
    .map(toDue);

module.exports = {
  title: '300k records through ten stages',
  group: 'transforming',
  kind: 'loops',
  targets: { loop: 0.5 },
  prepare: (scale) => orders(300_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => stages(_.from(input)).reduce(0, checksum).toPromise();
    },
    loop: () => (input) => {
      let total = 0;
      for (let index = 0; index < input.length; index++) {
        if (!isPaid(input[index])) continue;
        const line = toLine(input[index]);
        if (!isExport(line)) continue;
        const taxed = withTax(line);
        if (!isTaxed(taxed)) continue;
        const invoice = toInvoice(withPostage(taxed));
        if (isWithinLimit(invoice)) total = checksum(total, toDue(invoice));
      }
      return total;
    },
    most() {
      const { from } = require('most');
      return (input) => stages(from(input)).reduce(checksum, 0);
    },
    rxjs() {
      const { filter, from, lastValueFrom, map, reduce } = require('rxjs');
      const steps = [
        filter(isPaid),
        map(toLine),
        filter(isExport),
        map(withTax),
        filter(isTaxed),
        map(withPostage),
        map(toInvoice),
        filter(isWithinLimit),
        map(toDue),
      ];
      return (input) => lastValueFrom(from(input).pipe(...steps, reduce(checksum, 0)));
    },
  },
};
