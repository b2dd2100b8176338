// What several workloads share.

const numbers = (count) => Array.from({ length: count }, (_unused, index) => index);

/** Orders that are the same in every run. */
const orders = (count) =>
  numbers(count).map((id) => ({
    id,
    country: ['DE', 'FR', 'JP', 'US', 'BR'][id % 5],
    quantity: (id % 7) + 1,
    cents: 100 + (((id % 9900) * 7919) % 9900),
    isPaid: id % 11 !== 0,
  }));

/** Text as the Buffers that a file or a socket would give. */
function chunksOf(text, size = 65_536) {
  const bytes = Buffer.from(text);
  return numbers(Math.ceil(bytes.length / size)).map((index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
}

const add = (total, n) => total + n;

/** A fold whose result depends on the order of the numbers too. */
const checksum = (total, n) => (Math.imul(total, 31) + n) | 0;

const append = (values, value) => (values.push(value), values);

/** Folds a pull-stream, and gives a promise of the result. */
const pullFold = (pull, fold, ...stages) =>
  new Promise((resolve, reject) => {
    pull(
      ...stages,
      pull.reduce(fold, 0, (error, total) => (error ? reject(error) : resolve(total))),
    );
  });

/** Folds an effect stream, and gives a promise of the result. */
const effectFold = ({ Effect, Stream }, fold, stream) =>
  Effect.runPromise(Stream.runFold(stream, () => 0, fold));

module.exports = { add, append, checksum, chunksOf, effectFold, numbers, orders, pullFold };
