/** About 100 µs of arithmetic on a machine of today. */
module.exports = function spin(seed) {
  let state = seed + 1;
  for (let step = 0; step < 16_500; step++) state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + step;
  return state & 0xff;
};
