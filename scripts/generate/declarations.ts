// What the reference needs to know beyond the catalogue: the members of types, and what signatures name.
import path from 'node:path';
import ts from 'typescript';
import { commentOf, isExported, SOURCE, sourceFiles, subpathOf } from './catalogue';

export type TypeDeclaration = ts.InterfaceDeclaration | ts.TypeAliasDeclaration;

/** A public property or method, with a declaration for each signature. */
export interface Member {
  name: string;
  nodes: [ts.Declaration, ...ts.Declaration[]];
}

const checker = createChecker();

/** Sees only the files of `sourceFiles`, which keeps it quick and makes its nodes the catalogue's own. */
function createChecker(): ts.TypeChecker {
  const lib = ['es5', 'es2018.asynciterable', 'esnext.disposable'].map((name) => `lib.${name}.d.ts`);
  const options = { module: ts.ModuleKind.Preserve, lib, types: [] };
  const files = new Map(sourceFiles().map((file) => [path.join(SOURCE, file.fileName), file]));
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram([...files.keys()], options, {
    ...host,
    fileExists: (name) => files.has(path.resolve(name)),
    getSourceFile: (name, version) => files.get(path.resolve(name)) ?? host.getSourceFile(name, version),
  });
  // A program renames the files that it takes in.
  for (const [name, file] of files) file.fileName = path.relative(SOURCE, name).replaceAll(path.sep, '/');
  return program.getTypeChecker();
}

const isTypeDeclaration = (node: ts.Node): node is TypeDeclaration =>
  ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);

/** The class, interface or type alias of that name in a file of `source/`. */
export function declarationIn(fileName: string, name: string): ts.Declaration {
  const found = sourceFiles()
    .find((file) => file.fileName === fileName)
    ?.statements.filter((node) => isTypeDeclaration(node) || ts.isClassDeclaration(node))
    .find((node) => node.name?.text === name);
  if (found === undefined) throw new Error(`source/${fileName} no longer declares ${name}`);
  return found;
}

/** The members of a type, inherited and augmented ones included. */
export function membersOf(type: ts.Declaration): Member[] {
  const own =
    ts.isTypeAliasDeclaration(type) && ts.isIntersectionTypeNode(type.type) ? partsOf(type.type) : [type];
  return own
    .flatMap((part) => checker.getPropertiesOfType(checker.getTypeAtLocation(part)))
    .flatMap(({ declarations = [] }) => {
      const isImplementation = (node: ts.Declaration) =>
        ts.isMethodDeclaration(node) && node.body !== undefined;
      const [first, ...rest] = declarations.filter(
        (node) => !ts.isSetAccessor(node) && !(declarations.length > 1 && isImplementation(node)),
      );
      const name = ts.getNameOfDeclaration(first)?.getText().replaceAll("'", '');
      if (first === undefined || name === undefined || !isPublic(first)) return [];
      return { name, nodes: [first, ...rest] };
    });
}

/** The types that are joined by `&` and `|`. */
function partsOf(type: ts.TypeNode): ts.Node[] {
  if (ts.isParenthesizedTypeNode(type)) return partsOf(type.type);
  return ts.isIntersectionTypeNode(type) || ts.isUnionTypeNode(type) ? type.types.flatMap(partsOf) : [type];
}

function isPublic(node: ts.Declaration): boolean {
  // `gap?: undefined` only rules an option out of one side of a union.
  if (ts.isPropertySignature(node) && node.type?.kind === ts.SyntaxKind.UndefinedKeyword) return false;
  const isHidden =
    (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;
  return !isHidden && !('internal' in commentOf(node).tags) && sourceFiles().includes(node.getSourceFile());
}

/** A declaration without its modifiers and its body, and with `?` for a default value. */
export function signatureOf(node: ts.Declaration): string {
  if (ts.isGetAccessor(node)) return `${node.name.getText()}: ${node.type?.getText() ?? 'unknown'}`;
  if (!ts.isFunctionLike(node)) return node.getText().replace(/^export |;$/g, '');
  const parameters = node.parameters.map(({ dotDotDotToken, name, questionToken, initializer, type }) => {
    const mark = (questionToken ?? initializer) === undefined ? '' : '?';
    return `${dotDotDotToken?.getText() ?? ''}${name.getText()}${mark}: ${type?.getText() ?? 'unknown'}`;
  });
  const generic = node.typeParameters?.map((parameter) => parameter.getText()).join(', ');
  const head = `${node.name?.getText() ?? ''}${generic === undefined ? '' : `<${generic}>`}`;
  return `${head}(${parameters.join(', ')}): ${node.type?.getText() ?? 'void'}`;
}

function resolve(symbol: ts.Symbol | undefined): TypeDeclaration[] {
  const isAlias = symbol !== undefined && (symbol.flags & ts.SymbolFlags.Alias) !== 0;
  const [node] = (isAlias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? [];
  const isOurs = node !== undefined && sourceFiles().includes(node.getSourceFile());
  // The lean entry's streams share their names with the main one's, and are described on its page.
  const isLean = node?.getSourceFile().fileName === 'lean/stream.ts';
  return isOurs && !isLean && isTypeDeclaration(node) && isExported(node) ? [node] : [];
}

/** The project's own types that some declarations name, `Stream` aside. */
export function typesNamedBy(nodes: readonly ts.Node[]): TypeDeclaration[] {
  const found = new Set<TypeDeclaration>();
  const visit = (node: ts.Node): void => {
    if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node)) {
      const name = ts.isTypeReferenceNode(node) ? node.typeName : node.expression;
      for (const type of resolve(checker.getSymbolAtLocation(name))) found.add(type);
    }
    if (!ts.isBlock(node)) node.forEachChild(visit);
  };
  nodes.forEach(visit);
  return [...found];
}

/** The types that a program can import, each with the entry that has it. */
export function exportedTypes(): Map<TypeDeclaration, string> {
  const entries = sourceFiles().filter(({ fileName }) => /^(\w+\/)?index\.ts$/.test(fileName));
  // The main entry comes last, so that it is the home of a type that another repeats.
  entries.sort((a, b) => Number(a.fileName === 'index.ts') - Number(b.fileName === 'index.ts'));
  return new Map(
    entries.flatMap((file) => {
      const subpath = subpathOf(file.fileName);
      const module = checker.getSymbolAtLocation(
        subpath ? file : (file.statements.find(ts.isModuleDeclaration)?.name ?? file),
      );
      const types = (module === undefined ? [] : checker.getExportsOfModule(module)).flatMap(resolve);
      // The namespace of the main entry can only repeat a type under an alias.
      const originals = types.flatMap((type) =>
        type.getSourceFile() === file && ts.isTypeAliasDeclaration(type)
          ? typesNamedBy([type]).slice(0, 1)
          : type,
      );
      return originals.map((type) => [type, subpath ? `strath/${subpath}` : 'strath'] as const);
    }),
  );
}
