// Derives the functions of `strath/lean`: the sources as they are, and each method as a maker of steps.
import ts from 'typescript';
import { docComment, type Entry, isExported, isInMainEntry, namesOf, subpathOf } from './catalogue';
import { signatureOf } from './declarations';
import { type Declared, HEADER, type Import, importOf, imports, typesIn } from './imports';
import { arityOf, callable, stepMakerType } from './signatures';

/** The types of which `source/lean/stream.ts` has its own. */
const OWN_TYPES = ['Stream', 'Single'];

/** What a program gives to the library. These may hold a stream of either entry, so they stay as they are. */
const INPUT_TYPES = ['Inner', 'Source', 'Pipeline', 'PlainStream'];

/** Methods whose names the entry has for functions of its own. `pipeTo` does the work of the method `pipe`. */
const OWN_NAMES = ['pipe', 'toNodeTransform', 'toWebTransform'];

export function isInLean(entry: Entry): boolean {
  const { name, module, isMethod } = entry;
  if (isMethod) return isInMainEntry(entry) && arityOf(entry).length > 0 && !OWN_NAMES.includes(name);
  if (subpathOf(module) === 'formats' || name === 'limiter') return true;
  return module.startsWith('sources/') && name !== 'create';
}

export function leanModule(catalogue: Entry[]): string {
  const entries = catalogue.filter(isInLean);
  const types = new Types();
  const exports = entries.flatMap((entry) => {
    const type = entry.isMethod ? stepMakerType(entry) : callable(entry.overloads.map(signatureAfterName));
    types.addThoseIn(type, entry.file);
    const value = entry.isMethod ? `/* @__PURE__ */ stepMaker(_${entry.name})` : `_${entry.name}`;
    // The function is declared with the full `Stream`, where the lean one is wanted.
    const isRetyped = entry.isMethod || typesIn(type, entry.file).some((named) => standsOnStream(named));
    const cast = isRetyped ? ' as never' : '';
    return namesOf(entry).map(
      (name) => `${docComment(entry, false)}\nexport const ${name}: ${type} = ${value}${cast};`,
    );
  });
  const values = entries.map(({ name, module }): Import => [`${name} as _${name}`, module]);
  return `${HEADER}${imports('import', [...values, ['stepMaker', 'lean/step']])}
${imports('import type', types.imported)}

${[...types.restated].map((type) => type.getText().replace(/^export /, '')).join('\n\n')}

${exports.join('\n\n')}
`;
}

function signatureAfterName(overload: ts.FunctionDeclaration): string {
  return signatureOf(overload).replace(/^\w+/, '');
}

/** The types that the module names. One that stands on the full `Stream` is restated, to stand on the lean one. */
class Types {
  readonly imported: Import[] = [['Source', 'sources/types']];
  readonly restated = new Set<Declared>();

  addThoseIn(code: string, file: ts.SourceFile): void {
    for (const type of typesIn(code, file)) {
      const name = type.name?.text ?? '';
      if (OWN_TYPES.includes(name)) this.imported.push([name, 'lean/stream']);
      else if (isExported(type) && !standsOnStream(type)) this.imported.push(importOf(type));
      else if (!this.restated.has(type)) {
        this.restated.add(type);
        this.addThoseIn(type.getText(), type.getSourceFile());
      }
    }
  }
}

function standsOnStream(type: Declared, seen = new Set<Declared>()): boolean {
  const name = type.name?.text ?? '';
  if (OWN_TYPES.includes(name)) return true;
  if (INPUT_TYPES.includes(name) || ts.isClassDeclaration(type) || seen.has(type)) return false;
  seen.add(type);
  return typesIn(type.getText(), type.getSourceFile()).some((other) => standsOnStream(other, seen));
}
