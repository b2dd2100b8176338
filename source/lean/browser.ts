// `strath/lean` as bundlers get it for anything but Node.
//
// Nothing that this imports may call an operator as a method, since only the main entry installs those.
// tests/lean/methods.test.ts compiles it alone to make sure.
import { installIteration } from '../sinks/iteration';

installIteration();

export { isNil, nil } from '../core/nil';
export { fromEvents } from './events';
export * from './generated/functions';
export { pipe } from './pipe';
export type { Stream } from './stream';
