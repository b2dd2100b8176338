import { createRequire } from 'node:module';
import type { _ } from '.';

export type Library = typeof _;

/** The real Highland 2.13.5, under the type of its drop-in. */
export const highland = createRequire(__filename)('highland') as Library;
