import { existsSync } from 'node:fs';
import path from 'node:path';
import { testWith } from './programs';

/** Public data sets. They are large, so only CI and `node scripts/install.js checks` install them. */
export const DATA = path.join(__dirname, '../../node_modules/vega-datasets/data');

export const hasData = existsSync(DATA);

export const testWithData = testWith('vega-datasets', hasData);
