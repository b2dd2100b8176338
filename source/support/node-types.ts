// Node's types, for the signatures that the main entry publishes. A browser project has no @types/node, so
// there each one falls back. The `@ts-ignore` comments are JSDoc so that they reach the declarations.
/* eslint-disable @typescript-eslint/ban-ts-comment -- these names may be missing only in a user's project */

type IfNode<Real, Fallback> = typeof globalThis extends { process: { stdin: object } } ? Real : Fallback;

/** Node's `Buffer`, or `Uint8Array` without `@types/node`. */
/** @ts-ignore */
export type NodeBuffer = IfNode<Buffer, Uint8Array>;

/** Node's `BufferEncoding`. */
/** @ts-ignore */
export type NodeEncoding = IfNode<BufferEncoding, string>;

/** `NodeJS.ReadableStream`. Without `@types/node`, nothing is one. */
/** @ts-ignore */
export type NodeReadableStream = IfNode<NodeJS.ReadableStream, never>;

/** `NodeJS.WritableStream`. Without `@types/node`, nothing is one. */
/** @ts-ignore */
export type NodeWritableStream = IfNode<NodeJS.WritableStream, never>;

/** The `Readable` of `node:stream`. */
/** @ts-ignore */
export type Readable = IfNode<import('node:stream').Readable, unknown>;

/** The `ReadableOptions` of `node:stream`. */
/** @ts-ignore */
export type ReadableSettings = IfNode<import('node:stream').ReadableOptions, object>;

/** The `Duplex` of `node:stream`. */
/** @ts-ignore */
export type Duplex = IfNode<import('node:stream').Duplex, unknown>;
