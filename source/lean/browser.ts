// `strath/lean` as bundlers get it for anything but Node.
//
// Nothing that this imports may call an operator as a method, since only the main entry installs those.
// tests/lean/methods.test.ts compiles it alone to make sure.
import { installIteration } from '../sinks/iteration';

installIteration();

export { isNil, nil } from '../core/nil';
export * from './generated/functions';
export { pipe } from './pipe';
export type { Single, Stream } from './stream';
// So that the declarations of a program that has only this entry can name them.
export type { TimeWindow } from '../operators/transforming/time-windows';
export type { WebTransform } from '../sinks/web-transform';
export type { Inner, Source, ValueOf } from '../sources/types';
export type { Limiter } from '../tasks/limiter-queue';
export { toNodeTransform, toWebTransform } from './transforms';
