import { readdirSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import ts from 'typescript';
import { read, ROOT } from './pages';

function hasAny(node: ts.Node): boolean {
  return node.kind === ts.SyntaxKind.AnyKeyword || node.forEachChild(hasAny) === true;
}

test("the published types say `any` only in Node's listener type", (t) => {
  const files = ['dist', 'typings'].flatMap((folder) =>
    readdirSync(path.join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /\.d\.m?ts$/.test(name))
      .map((name) => `${folder}/${name}`),
  );
  const statements = files.flatMap((file) => [
    ...ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true).statements,
  ]);
  t.deepEqual(
    statements.filter(hasAny).map((statement) => statement.getText()),
    ['export type Listener = (...parameters: any[]) => void;'],
  );
});
