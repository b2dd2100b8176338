import { JsonCopier } from '../offload/json';
import { mapBatch } from '../offload/reply';
import { type Payload, type StoredReply, VERSION } from './format';

/** Maps a job's items, or on a later attempt those that have failed so far. */
export async function answerBatch(
  { batch, items, budget, progress }: Payload,
  transform: (item: unknown) => unknown,
): Promise<StoredReply> {
  const copier = new JsonCopier('serve', 'result');
  if (progress === undefined) {
    const reply = await mapBatch(items, transform, copier, budget);
    return { version: VERSION, batch, ...reply, absent: placesOfUndefined(reply.results) };
  }
  const places = progress.failures.map(([index]) => index);
  const placeOf = (index: number): number => places[index] as number;
  const reply = await mapBatch(
    places.map((place) => items[place]),
    transform,
    copier,
  );
  reply.results.forEach((result, index) => (progress.results[placeOf(index)] = result));
  return {
    ...progress,
    failures: reply.failures.map(([index, thrown]) => [placeOf(index), thrown]),
    absent: [...progress.absent, ...placesOfUndefined(reply.results).map(placeOf)],
    milliseconds: progress.milliseconds + reply.milliseconds,
  };
}

function placesOfUndefined(results: unknown[]): number[] {
  const places: number[] = [];
  results.forEach((result, index) => {
    if (result === undefined) places.push(index);
  });
  return places;
}
