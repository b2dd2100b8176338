const { checksum, numbers } = require('../harness/inputs');

const scramble = (n) => (n * 31 + 7) & 0xffff;
const isValid = (n) => n % 11 !== 0;
const center = (n) => n - 0x8000;
const magnitude = (n) => Math.abs(n);
const isAudible = (n) => n > 2000;
const amplify = (n) => n * 3;
const clip = (n) => Math.min(n, 80_000);
const isUnclipped = (n) => n !== 80_000;
const quantize = (n) => n >> 4;
const stages = (stream) =>
  stream
    .map(scramble)
    .filter(isValid)
    .map(center)
    .map(magnitude)
    .filter(isAudible)
    .map(amplify)
    .map(clip)
    .filter(isUnclipped)
    .map(quantize);

module.exports = {
  title: '500k numbers through ten stages',
  group: 'transforming',
  kind: 'loops',
  targets: { loop: 0.25 },
  prepare: (scale) => numbers(500_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return (input) => stages(_.from(input)).reduce(0, checksum).toPromise();
    },
    loop: () => (input) => {
      let total = 0;
      for (let index = 0; index < input.length; index++) {
        const sample = scramble(input[index]);
        if (!isValid(sample)) continue;
        const level = magnitude(center(sample));
        if (!isAudible(level)) continue;
        const output = clip(amplify(level));
        if (isUnclipped(output)) total = checksum(total, quantize(output));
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
        map(scramble),
        filter(isValid),
        map(center),
        map(magnitude),
        filter(isAudible),
        map(amplify),
        map(clip),
        filter(isUnclipped),
        map(quantize),
      ];
      return (input) => lastValueFrom(from(input).pipe(...steps, reduce(checksum, 0)));
    },
  },
};
