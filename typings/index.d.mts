// The package's types for `import`: those of the build, and the `Highland` globals.
import './highland.js';

export * from '../dist/types/index.mjs';
export { default } from '../dist/types/index.mjs';
