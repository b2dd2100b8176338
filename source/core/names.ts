import { strathError } from '../support/errors';
import type { Channel } from './channel';
import type { Producer } from './protocol';

/** A stage's label, or else its name. */
export function labelOf(producer: Producer): string {
  return producer.label ?? producer.name;
}

/** A stage's name, with its label or else its callback's name, if it has one. */
export function nameOf(producer: Producer): string {
  const { label, name } = producer;
  if (label !== undefined) return `${name} ${JSON.stringify(label)}`;
  const { callbackName } = producer;
  return callbackName === undefined ? name : `${name}(${callbackName})`;
}

/** The name of the stream that a channel belongs to, which may be that of a stage further up. */
export function streamNameOf(channel: Channel): string {
  return nameOf((channel.stream?._channel ?? channel).producer);
}

export function alreadyConsumed(channel: Channel): Error {
  return strathError(
    'ALREADY_CONSUMED',
    `This stream has already been transformed or consumed: ${streamNameOf(channel)}. To read it twice, use fork() or observe().`,
  );
}
