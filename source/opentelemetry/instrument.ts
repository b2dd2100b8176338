import { metrics, type MeterProvider, trace, type TracerProvider } from '@opentelemetry/api';
import { liveMonitors, type Observer, observers } from '../monitor/registry';
import { check, checkOptions } from '../support/arguments';
import { hasMethod } from '../support/guards';
import { observeCall } from './calls';
import { StageMetrics } from './stage-metrics';

export interface InstrumentOptions {
  /** The global one by default, which must have been set by then. */
  meterProvider?: MeterProvider | undefined;
  /** The global one by default. */
  tracerProvider?: TracerProvider | undefined;
}

const SCOPE = 'strath';

/** In seconds. The SDK's own are meant for milliseconds. */
const BOUNDARIES = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/**
 * Reports every monitored stream to OpenTelemetry, and returns a function that stops.
 *
 * Each stage has metrics, and each attempt of an async call is a span.
 * [Debugging](../guide/debugging.md#in-production) lists them.
 *
 * @example
 * import { instrument } from 'strath/opentelemetry';
 *
 * const stop = instrument();
 * await _([1, 2]).mapAsync(async (id) => id).named('load').monitor('orders').done();
 * stop();
 * console.log('reported');
 * // => reported
 */
export function instrument(options: InstrumentOptions = {}): () => void {
  checkOptions('instrument', options, ['meterProvider', 'tracerProvider']);
  const { meterProvider = metrics.getMeterProvider(), tracerProvider = trace.getTracerProvider() } = options;
  check(
    hasMethod(meterProvider, 'getMeter'),
    'instrument',
    'meterProvider',
    'a MeterProvider',
    meterProvider,
  );
  check(
    hasMethod(tracerProvider, 'getTracer'),
    'instrument',
    'tracerProvider',
    'a TracerProvider',
    tracerProvider,
  );
  const meter = meterProvider.getMeter(SCOPE);
  const tracer = tracerProvider.getTracer(SCOPE);
  const durations = meter.createHistogram('strath.call.duration', {
    description: 'How long an attempt of an async call took, without its wait for a limiter',
    unit: 's',
    advice: { explicitBucketBoundaries: BOUNDARIES },
  });
  const stages = new StageMetrics(meter);
  const observer: Observer = {
    grew: stages.grew.bind(stages),
    began: (place) => observeCall(tracer, durations, place),
  };
  // The streams that are over by now are none of its business.
  liveMonitors();
  observers.add(observer);
  return () => {
    observers.delete(observer);
    stages.stop();
  };
}
