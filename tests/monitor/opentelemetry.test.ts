import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { context, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { PrometheusExporter } from '@opentelemetry/exporter-prometheus';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import test, { type ExecutionContext } from 'ava';
import { instrument } from '../../source/opentelemetry';
import { _, itemsOf, never, range, record, turn } from '../support';
import { useCountedTime } from './support';

context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());

class Reader extends MetricReader {
  protected onShutdown = () => Promise.resolve();
  protected onForceFlush = () => Promise.resolve();
}

function instrumented(t: ExecutionContext, reader: MetricReader = new Reader()) {
  const exporter = new InMemorySpanExporter();
  const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  const stop = instrument({ meterProvider: new MeterProvider({ readers: [reader] }), tracerProvider });
  t.teardown(stop);
  /** Each metric of one stage, by its name. */
  const metricsOf = async (stream: string, stage: string) => {
    const { resourceMetrics } = await reader.collect();
    const wanted = JSON.stringify({ 'strath.stream': stream, 'strath.stage': stage });
    return Object.fromEntries(
      resourceMetrics.scopeMetrics
        .flatMap(({ metrics }) => metrics)
        .flatMap(({ dataPoints, descriptor }) =>
          dataPoints.flatMap(({ attributes, value }): [string, unknown][] =>
            JSON.stringify(attributes) === wanted ? [[descriptor.name, value]] : [],
          ),
        ),
    );
  };
  return {
    stop,
    metricsOf,
    tracer: tracerProvider.getTracer('test'),
    spans: () => exporter.getFinishedSpans(),
  };
}

test.serial('streams of one name add up, in seconds', async (t) => {
  const { metricsOf } = instrumented(t);
  const { finish, sleep } = useCountedTime(t);
  for (const _run of range(2))
    await finish(
      _(range(4))
        .tapAsync(() => sleep(250))
        .named('save')
        .monitor('orders')
        .done(),
    );
  t.like(await metricsOf('orders', 'save'), {
    'strath.stage.values': 8,
    'strath.stage.errors': 0,
    'strath.stage.retries': 0,
    'strath.stage.running': 0,
    'strath.stage.busy': 2,
    'strath.call.duration': { count: 8, sum: 2 },
  });
  t.like(await metricsOf('orders', 'done'), { 'strath.stage.values': 8, 'strath.stage.running': undefined });
});

test.serial('a stream that was running before is reported, and a cancelled call ends its span', async (t) => {
  const input = _<number>().monitor('live');
  const job = input.mapAsync(never, { concurrency: 5 });
  record(job);
  input.write(1);
  const { metricsOf, spans } = instrumented(t);
  input.write(2);
  t.like(await metricsOf('live', 'writable'), { 'strath.stage.values': 2 });
  t.like(await metricsOf('live', 'mapAsync'), { 'strath.stage.running': 2 });
  job.destroy();
  t.like(await metricsOf('live', 'mapAsync'), { 'strath.stage.running': 0 });
  t.deepEqual(
    spans().map(({ attributes }) => attributes['strath.cancelled']),
    [true],
  );
});

test.serial(
  "each attempt is a span under the consumer's, is active in its call, and has no value in it",
  async (t) => {
    const { metricsOf, spans, tracer } = instrumented(t);
    const active: unknown[] = [];
    const note = async () => {
      await turn();
      active.push(trace.getActiveSpan()?.spanContext().spanId);
    };
    const refuse = (value: string) => note().then(() => Promise.reject(new RangeError(value)));
    const job = _(['secret'])
      .tapAsync(note)
      .mapAsync(refuse, { retry: { attempts: 2, delay: 0 } })
      .named('send')
      .monitor('mail');
    const request = tracer.startSpan('request');
    await context.with(trace.setSpan(context.active(), request), () => itemsOf(job));
    t.deepEqual(
      spans().map(({ name, status }) => [name, status.code]),
      [
        ['tapAsync', SpanStatusCode.UNSET],
        ['send', SpanStatusCode.ERROR],
        ['send', SpanStatusCode.ERROR],
      ],
    );
    t.deepEqual(
      active,
      spans().map((span) => span.spanContext().spanId),
    );
    for (const span of spans()) t.is(span.parentSpanContext?.spanId, request.spanContext().spanId);
    t.notRegex(
      JSON.stringify(spans().map(({ attributes, events, status }) => [attributes, events, status])),
      /secret/,
    );
    t.like(await metricsOf('mail', 'send'), { 'strath.stage.errors': 1, 'strath.stage.retries': 1 });
  },
);

test.serial('nothing is reported of a stream that is not monitored, or after the stop', async (t) => {
  const { spans, stop, metricsOf } = instrumented(t);
  await _([1]).mapAsync(String).done();
  stop();
  await _([1]).mapAsync(String).monitor('late').done();
  t.deepEqual([spans(), await metricsOf('late', 'mapAsync')], [[], {}]);
});

test.serial('Prometheus scrapes the metrics, in which a label stays text', async (t) => {
  const exporter = new PrometheusExporter({ preventServerStart: true });
  instrumented(t, exporter);
  const server = createServer(exporter.getMetricsRequestHandler.bind(exporter)).listen(0, '127.0.0.1');
  t.teardown(() => server.close().closeAllConnections());
  await once(server, 'listening');
  await _(range(3)).mapAsync(String).named('a"}\nb').monitor('scraped').done();
  const text = await (
    await fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/metrics`)
  ).text();
  t.regex(text, /^strath_stage_values_total\{strath_stream="scraped",strath_stage="a\\"\}\\nb".*\} 3$/m);
  t.regex(text, /^strath_call_duration_count\{strath_stream="scraped".*\} 3$/m);
});

test.serial('the providers default to the global ones, and a wrong one is refused', async (t) => {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  );
  t.teardown(instrument());
  await _([1]).mapAsync(String).monitor('global').done();
  t.is(exporter.getFinishedSpans().length, 1);
  t.throws(() => instrument({ meterProvider: {} as never }), {
    message: /meterProvider must be a MeterProvider/,
  });
});
