import { docComment, type Entry, isInMainEntry, namesOf, sourceFiles } from './catalogue';
import { HEADER, type Import, imports, typeImports } from './imports';
import { leanModule } from './lean';
import { arityOf, methodSignatures, twinType } from './signatures';

/** The code that is derived from the catalogue, by path from the project's root. */
export function generateModules(catalogue: Entry[]): Record<string, string> {
  const entries = catalogue.filter(isInMainEntry).filter(({ name }) => name !== 'create');
  const methods = entries.filter(({ isMethod }) => isMethod);
  const statics = entries.filter(({ isMethod }) => !isMethod);
  const twins = methods.filter((entry) => arityOf(entry).length > 0);
  return {
    'source/assembly/generated/catalogue.ts': catalogueModule(methods, statics),
    'source/assembly/generated/methods.ts': methodsModule(methods),
    'source/assembly/generated/functions.ts': functionsModule(twins, statics),
    'source/assembly/generated/types.ts': typesModule(),
    'source/lean/generated/functions.ts': leanModule(catalogue),
    'source/index.mts': esModule([...twins, ...statics]),
  };
}

const importOfEntry = ({ name, module }: Entry): Import => [name, module];

function catalogueModule(methods: Entry[], statics: Entry[]): string {
  const all = [...methods, ...statics];
  const rows = methods.map(
    (entry) => `[${[entry.name, ...arityOf(entry).map((part) => JSON.stringify(part))].join(', ')}]`,
  );
  const aliases = all.flatMap(({ name, comment: { tags } }) =>
    tags.alias === undefined ? [] : `${tags.alias}: '${name}'`,
  );
  return `${HEADER}${imports('import', all.map(importOfEntry))}

/** Each method, and the arity of its twin if it has one. */
export const methods: Record<string, readonly unknown[]> = {
${methods.map(({ name }, index) => `${name}: ${rows[index] ?? ''},`).join('\n')}
};

export const functions: object = { ${statics.map(({ name }) => name).join(', ')} };

export const aliases: Record<string, string> = { ${aliases.join(', ')} };
`;
}

function members(entries: Entry[], signaturesOf: (entry: Entry) => string[], withExample: boolean): string {
  return entries
    .flatMap((entry) =>
      namesOf(entry).map((name) => {
        const signatures = signaturesOf(entry).map((signature) => `${name}${signature};`);
        return [docComment(entry, withExample), ...signatures].join('\n');
      }),
    )
    .join('\n\n');
}

function methodsModule(methods: Entry[]): string {
  const types = typeImports(methods, (entry) => methodSignatures(entry).join());
  return `${HEADER}${imports(
    'import type',
    types.filter(([name]) => name !== 'Stream'),
  )}

declare module '../../stream/stream' {
interface Stream<T> {
${members(methods, methodSignatures, true)}
}
}
`;
}

function functionsModule(twins: Entry[], statics: Entry[]): string {
  const types = [...typeImports(twins, twinType), ...statics.map(importOfEntry)];
  return `${HEADER}${imports('import type', [...types, ['Source', 'sources/types']])}

/** The functions of \`_\`. Each twin of a method is curried, and takes the source last. */
export interface Functions {
${statics.map((entry) => `${docComment(entry, false)}\n${entry.name}: typeof ${entry.name};`).join('\n\n')}

${members(twins, (entry) => [`: ${twinType(entry)}`], false)}
}
`;
}

/**
 * The types of the namespace `_`, as they are declared. The namespace can only repeat each under a new alias, by
 * which the compiler does not know it. Without this module, a dependant's declarations would name the type's file.
 */
function typesModule(): string {
  const text = sourceFiles().find(({ fileName }) => fileName === 'index.ts')?.text ?? '';
  const types = [...text.matchAll(/export type (\w+)[^;]*= (\w+)\.\1\b/g)].map(
    ([, name = '', space]): Import => {
      const [, module = ''] = new RegExp(`\\* as ${space} from '\\./(.*)'`).exec(text) ?? [];
      return [name, module];
    },
  );
  return `${HEADER}${imports('export type', types)}\n`;
}

function esModule(entries: Entry[]): string {
  const named = (name: string): string =>
    `export const ${name}: typeof _.${name} = /* @__PURE__ */ member('${name}');`;
  return `${HEADER}import _ from './index.js';

export default _;
export type * from './assembly/generated/types.js';
export type { Extensions } from './index.js';

/** A bundler can drop a call that is marked as pure, but not the reading of a property. */
function member<Name extends keyof typeof _>(name: Name): (typeof _)[Name] {
  return _[name];
}

${['nil', 'setImmediate'].map(named).join('\n')}

${entries.flatMap((entry) => namesOf(entry).map((name) => `${docComment(entry, false)}\n${named(name)}`)).join('\n\n')}
`;
}
