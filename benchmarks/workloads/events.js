const { EventEmitter } = require('node:events');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { add, numbers } = require('../harness/inputs');

const BURST = 1000;

const toDegrees = (reading) => Math.round(reading / 10);

/** Emits the readings in bursts, a turn apart, to the pipeline that `listen` builds. */
const emitting = (listen) => async (readings) => {
  const sensor = new EventEmitter();
  const total = listen(sensor, readings.length);
  for (let index = 0; index < readings.length; index++) {
    if (index % BURST === 0) await nextTurn();
    sensor.emit('reading', readings[index]);
  }
  return total;
};

module.exports = {
  title: '300k events of an emitter: `take`, `map`, `dedupe`, sum',
  group: 'sources',
  kind: 'other',
  prepare: (scale) => numbers(300_000 * scale).map((n) => (n * 3) % 401),
  contenders: {
    strath() {
      const _ = require('../..');
      return emitting((sensor, count) =>
        _('reading', sensor).take(count).map(toDegrees).dedupe().sum().toPromise(),
      );
    },
    rxjs() {
      const { distinctUntilChanged, fromEvent, lastValueFrom, map, reduce, take } = require('rxjs');
      return emitting((sensor, count) =>
        lastValueFrom(
          fromEvent(sensor, 'reading').pipe(
            take(count),
            map(toDegrees),
            distinctUntilChanged(),
            reduce(add, 0),
          ),
        ),
      );
    },
    most() {
      const { fromEvent } = require('most');
      return emitting((sensor, count) =>
        fromEvent('reading', sensor).take(count).map(toDegrees).skipRepeats().reduce(add, 0),
      );
    },
  },
};
