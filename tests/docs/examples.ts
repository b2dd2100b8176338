import { filesOfManual, nodesOf, read } from './pages';

/** A code block of a page, or an `@example` of a comment. */
export interface Example {
  file: string;
  /** The line of the file on which the code begins. */
  line: number;
  language: string;
  code: string;
}

/** What a page may show without its being run. */
export const INERT_LANGUAGES = ['html', 'sh', 'text', 'json', 'csv', 'yaml', 'mermaid'];

/** Generated files repeat the comments of the source. */
const REPEATS = /^(docs\/reference|source\/\w+\/generated)\//;

/** The examples of the manual and of the source, by file. */
export function findExamples(): Map<string, Example[]> {
  return new Map(
    filesOfManual()
      .filter((file) => !REPEATS.test(file))
      .map((file) => [file, examplesIn(file, read(file))] as const)
      .filter(([, examples]) => examples.length > 0),
  );
}

export function examplesIn(file: string, text: string): Example[] {
  return file.endsWith('.md') ? codeBlocks(file, text) : exampleTags(file, text);
}

function codeBlocks(file: string, text: string): Example[] {
  return nodesOf(text)
    .filter(({ type, lang }) => type === 'code' && !INERT_LANGUAGES.includes(lang ?? ''))
    .map(({ lang, value = '', position }) => ({
      file,
      line: position.start.line + 1,
      language: lang ?? '',
      code: value,
    }));
}

function exampleTags(file: string, text: string): Example[] {
  // An example runs up to the next tag, or to the end of its comment.
  return [...text.matchAll(/\* *@example\b(.*?)(?=^ *\* @|\*\/)/gms)].map(({ 1: body = '', index }) => {
    const code = body.replace(/^ *\* ?/gm, '');
    const line = text.slice(0, index).split('\n').length;
    return code.startsWith('\n')
      ? { file, line: line + 1, language: 'ts', code: code.slice(1).trimEnd() }
      : { file, line, language: 'ts', code: code.trim() };
  });
}
