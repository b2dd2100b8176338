// `strath/lean` where there are Node streams to read.
import { fromReadable } from '../interop/readable';
import { nodeStreams } from '../sources/to-stream';

nodeStreams.read = fromReadable;

export * from './browser';
