const { orders } = require('../harness/inputs');

const toTotal = (order) => order.quantity * order.cents;

/** Has `join` take a web readable to a web writable, and gives the sum that arrives. */
const between = (join) => async (input) => {
  let [index, total] = [0, 0];
  const pull = (controller) =>
    index < input.length ? controller.enqueue(input[index++]) : controller.close();
  await join(new ReadableStream({ pull }), new WritableStream({ write: (cents) => void (total += cents) }));
  return total;
};

module.exports = {
  title: 'web readable, map, web writable, 10k objects',
  group: 'consuming',
  kind: 'other',
  prepare: (scale) => orders(10_000 * scale),
  contenders: {
    strath() {
      const _ = require('../..');
      return between((readable, writable) => _(readable).map(toTotal).pipeTo(writable));
    },
    'for await': () =>
      between(async (readable, writable) => {
        const writer = writable.getWriter();
        for await (const order of readable) await writer.write(toTotal(order));
        await writer.close();
      }),
    TransformStream() {
      const transform = (order, controller) => controller.enqueue(toTotal(order));
      return between((readable, writable) =>
        readable.pipeThrough(new TransformStream({ transform })).pipeTo(writable),
      );
    },
  },
};
