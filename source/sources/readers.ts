import { fromReadable } from '../interop/readable';
import { fromPushGenerator, optionalReaders } from './to-stream';

export function installReaders(): void {
  optionalReaders.nodeStream = fromReadable;
  optionalReaders.pushGenerator = fromPushGenerator;
}
