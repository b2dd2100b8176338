import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parsers } from 'prettier/plugins/markdown';

export const ROOT = path.join(__dirname, '../..');

/** A code block of a page, or an `@example` of a comment. */
export interface Example {
  file: string;
  /** The line of the file on which the code begins. */
  line: number;
  language: string;
  code: string;
}

interface MarkdownNode {
  type: string;
  lang?: string | null;
  value?: string;
  children?: MarkdownNode[];
  position: { start: { line: number } };
}

/** What a page may show without its being run. */
export const INERT_LANGUAGES = ['sh', 'text', 'json', 'csv', 'yaml', 'mermaid'];

/** Generated files repeat the comments of the source. */
const REPEATS = /^(docs\/reference|source\/generated)\//;

/** The examples of the manual and of the source, by file. */
export function findExamples(): Map<string, Example[]> {
  const under = (folder: string) =>
    existsSync(path.join(ROOT, folder))
      ? readdirSync(path.join(ROOT, folder), { recursive: true, encoding: 'utf8' })
          .map((name) => `${folder}/${name.replaceAll(path.sep, '/')}`)
          .sort()
      : [];
  return new Map(
    ['README.md', ...under('docs'), ...under('source')]
      .filter((file) => /\.(md|m?ts)$/.test(file) && !REPEATS.test(file) && existsSync(path.join(ROOT, file)))
      .map((file) => [file, examplesIn(file, readFileSync(path.join(ROOT, file), 'utf8'))] as const)
      .filter(([, examples]) => examples.length > 0),
  );
}

export function examplesIn(file: string, text: string): Example[] {
  return file.endsWith('.md') ? codeBlocks(file, text) : exampleTags(file, text);
}

function codeBlocks(file: string, text: string): Example[] {
  const visit = ({ type, lang, value = '', children = [], position }: MarkdownNode): Example[] =>
    type === 'code'
      ? [{ file, line: position.start.line + 1, language: lang ?? '', code: value }]
      : children.flatMap(visit);
  const blocks = visit(parsers.markdown.parse(text, undefined as never) as MarkdownNode);
  return blocks.filter(({ language }) => !INERT_LANGUAGES.includes(language));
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
