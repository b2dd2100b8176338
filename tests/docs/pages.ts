import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { parsers } from 'prettier/plugins/markdown';

export const ROOT = path.join(__dirname, '../..');

export interface MarkdownNode {
  type: string;
  lang?: string | null;
  url?: string;
  value?: string;
  children?: MarkdownNode[];
  position: { start: { line: number } };
}

export const read = (file: string): string => readFileSync(path.join(ROOT, file), 'utf8');

/** The pages, and the source files for their comments, by path from the project's root. */
export function filesOfManual(): string[] {
  const under = (folder: string) =>
    readdirSync(path.join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .map((name) => `${folder}/${name.replaceAll(path.sep, '/')}`)
      .sort();
  return ['README.md', 'CHANGELOG.md', ...under('docs'), ...under('source')].filter(
    (file) => /\.(md|m?ts)$/.test(file) && existsSync(path.join(ROOT, file)),
  );
}

const flatten = (node: MarkdownNode): MarkdownNode[] => [node, ...(node.children ?? []).flatMap(flatten)];

/** Every node of a page, in order. */
export function nodesOf(markdown: string): MarkdownNode[] {
  return flatten(parsers.markdown.parse(markdown, undefined as never) as MarkdownNode);
}

export function textOf(node: MarkdownNode): string {
  return flatten(node)
    .map(({ value }) => value ?? '')
    .join('');
}
