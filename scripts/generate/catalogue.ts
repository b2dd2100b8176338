import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

export const SOURCE = path.join(__dirname, '../../source');

/** A public function: one that is exported and has an `@example` in its comment. */
export interface Entry {
  name: string;
  /** The module, relative to `source/` and without its extension. */
  module: string;
  file: ts.SourceFile;
  /** The signatures that users see. */
  overloads: ts.FunctionDeclaration[];
  implementation: ts.FunctionDeclaration;
  /** Whether it takes a stream as `this`, and so is a method with a twin. */
  isMethod: boolean;
  comment: Required<Comment>;
}

export interface Comment {
  description: string;
  example?: string;
  /**
   * The other tags: `alias`, `twin`, `curried` for one more signature of the twin, `twinType` for all, and
   * `signature` for what the reference shows in place of the overloads, one to a line.
   */
  tags: Partial<Record<string, string>>;
}

let parsed: ts.SourceFile[] | undefined;

/** The files that are written by hand, each named by its path from `source/`. */
export function sourceFiles(): ts.SourceFile[] {
  return (parsed ??= readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts') && !name.includes('generated'))
    .sort()
    .map((name) => {
      const text = readFileSync(path.join(SOURCE, name), 'utf8');
      return ts.createSourceFile(name.replaceAll(path.sep, '/'), text, ts.ScriptTarget.Latest, true);
    }));
}

export function commentOf(node: ts.Node): Comment {
  const text = node.getSourceFile().text;
  const range = ts
    .getLeadingCommentRanges(text, node.pos)
    ?.findLast(({ pos }) => text.startsWith('/**', pos) && !text.startsWith('/** @ts-', pos));
  const body = range === undefined ? '' : text.slice(range.pos + 3, range.end - 2);
  const [description = '', ...blocks] = body.replace(/^ *\* ?|^ /gm, '').split(/^@/m);
  const { example, ...tags } = Object.fromEntries(
    blocks.map((block) => [/^\w+/.exec(block)?.[0] ?? '', block.replace(/^\w+/, '').trim()]),
  );
  return { description: description.trim(), example, tags };
}

/** The entry's comment, for its copy in a generated module. */
export function docComment({ comment: { description, example } }: Entry, withExample: boolean): string {
  const text = withExample ? `${description}\n\n@example\n${example}` : description;
  return `/**\n${text.replace(/^/gm, ' * ').replace(/ +$/gm, '')}\n */`;
}

export function namesOf({ name, comment }: Entry): string[] {
  return comment.tags.alias === undefined ? [name] : [name, comment.tags.alias];
}

export function isExported(node: ts.Statement): boolean {
  return ts.canHaveModifiers(node) && ts.getModifiers(node)?.[0]?.kind === ts.SyntaxKind.ExportKeyword;
}

export function readCatalogue(): Entry[] {
  return sourceFiles().flatMap((file) => {
    const functions = file.statements.filter(ts.isFunctionDeclaration).filter(isExported);
    return functions.flatMap((first) => {
      const { example, ...comment } = commentOf(first);
      const name = first.name?.text;
      if (example === undefined || name === undefined) return [];
      const all = functions.filter((other) => other.name?.text === name);
      return {
        name,
        module: file.fileName.replace(/\.ts$/, ''),
        file,
        overloads: all.length > 1 ? all.slice(0, -1) : all,
        implementation: all.at(-1) ?? first,
        isMethod: first.parameters[0]?.name.getText() === 'this',
        comment: { ...comment, example },
      };
    });
  });
}

/** The subpath that a module belongs to, such as `formats`, unless it is part of `strath` itself. */
export function subpathOf(module: string): string | undefined {
  return /^(formats|node|bullmq|opentelemetry|lean)\//.exec(module)?.[1];
}

export function isInMainEntry({ module }: Pick<Entry, 'module'>): boolean {
  return subpathOf(module) === undefined;
}
