import type { Attributes } from '@opentelemetry/api';
import type { Place } from '../monitor/registry';

export function attributesOf({ stream, stage }: Place): Attributes {
  return { 'strath.stream': stream, 'strath.stage': stage };
}
