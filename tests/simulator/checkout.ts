import { loadLibrary } from './library';

/** This checkout's source. Import this before any other module of the source: see `loadLibrary`. */
export const library = loadLibrary();
