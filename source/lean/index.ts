// `strath/lean` in Node, where size matters less.
import { installReaders } from '../sources/readers';

installReaders();

export * from './browser';
