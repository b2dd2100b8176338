import { context, type Histogram, SpanStatusCode, trace, type Tracer } from '@opentelemetry/api';
import { Outcome } from '../core/meter';
import type { ObservedCall, Place } from '../monitor/registry';
import { isError } from '../support/guards';
import { attributesOf } from './attributes';

/** A call runs in the async context of its consumer, so the span that was active there is the parent. */
export function observeCall(tracer: Tracer, durations: Histogram, place: Place): ObservedCall {
  const attributes = attributesOf(place);
  const parent = context.active();
  const span = tracer.startSpan(place.stage, { attributes }, parent);
  return {
    run: (call) => context.with(trace.setSpan(parent, span), call),
    concluded(milliseconds, outcome, error) {
      durations.record(milliseconds / 1000, attributes);
      if (outcome === Outcome.Cancelled) span.setAttribute('strath.cancelled', true);
      if (outcome === Outcome.Failed) {
        // Only the name, as a message often quotes the value.
        span.setAttribute('error.type', isError(error) ? error.name : '_OTHER');
        span.setStatus({ code: SpanStatusCode.ERROR });
      }
      span.end();
    },
  };
}
