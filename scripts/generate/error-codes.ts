import ts from 'typescript';
import { sourceFiles } from './catalogue';

/** What each code means. A test holds this to the codes that the source uses. */
export const MEANINGS: Record<string, string> = {
  AFTER_NIL: 'Something was pushed or written, or `next` was called, after the end.',
  ALREADY_CONSUMED: 'A stream was given a second reader. Use `fork` or `observe`.',
  BAD_ITERATOR: "An iterator's `next()` gave no result object.",
  EMPTY_TEST: 'The source that a `flatFilter` test gave had no value.',
  EXPECTED_OBJECT: 'An operator on properties met a `value` that is no object.',
  EXPECTED_STREAM: 'An operator on inner sources met a `value` that it cannot open.',
  EXPECTED_TEXT: 'An operator on text met a `value` that is neither text nor bytes.',
  FALSY_ERROR: 'Something failed with a falsy value, which is the `cause`.',
  INTERRUPTED: "A consumer's exception, the `cause`, went up through a generator and cut it short.",
  INVALID_ARGUMENT: 'An argument or option is wrong. A `TypeError`, thrown at the call.',
  INVALID_SOURCE: '`_()` was given something that it cannot read. A `TypeError`.',
  MULTIPLE_VALUES: '`toPromise` or `toCallback` met a second item.',
  NEEDS_NODE: 'A method that needs Node was called elsewhere.',
  NULL_VALUE: '`toNodeStream` met `null`, which a Node stream cannot carry.',
  PIPELINE_USED: 'A `_.pipeline` that holds a stream was used a second time.',
  PREMATURE_CLOSE: 'A Node source or a destination closed before the end.',
  RELEASED: 'A stream was read after its reader had let it go. Use `keepOpen`.',
  TIMEOUT: 'Something took longer than its time-out. The `name` is `TimeoutError`.',
  UNHANDLED_ERROR: 'An `error` event had no listener, and its `cause` is no object.',
  WOULD_WAIT: '`toArraySync` or `toIterator` met a stream that has to wait.',
};

/** The codes that the source gives to `strathError`, sorted and without their prefix. */
export function codesInSource(): string[] {
  const codes = new Set<string>();
  const visit = (node: ts.Node): void => {
    const [code] =
      ts.isCallExpression(node) && node.expression.getText() === 'strathError' ? node.arguments : [];
    for (const [literal] of code?.getText().matchAll(/(?<=')[A-Z_]+(?=')/g) ?? []) codes.add(literal);
    node.forEachChild(visit);
  };
  sourceFiles().forEach(visit);
  return [...codes].sort();
}

export function errorCodeTable(): string {
  const rows = codesInSource().map((code) => `| \`STRATH_${code}\` | ${MEANINGS[code] ?? ''} |`);
  return ['| Code | Means |', '| --- | --- |', ...rows].join('\n');
}
