// Parsing is most of what `require` costs. So in the build for Node, what many programs never call goes to a
// second file, which is loaded at the first call of any of it.
import path from 'node:path';

// These modules are made here. The loader has a plain name, since it shows in stack traces.
const [ENTRY, LOADER, STUBS] = ['\0deferred', 'load-on-demand.js', '\0stubs:'];

/** The modules that get stubs when they import a deferred one. */
const IMPORTERS = /(generated.catalogue|lean.generated.functions|compiler.trigger|explain.debug)\.ts$/;

// The file is a function that is handed the engine. Were it to require the engine itself, it would get a second
// copy once the cache of modules had been emptied, as `jest.resetModules` does.
const LOADER_CODE = `
let deferred;
export function stub(name, key) {
  let real;
  return {
    [name](...given) {
      deferred ??= require('./deferred.js')(() => exports, {});
      return Reflect.apply((real ??= deferred[key]), this, given);
    },
  }[name];
}`;

/** A plugin that defers these modules of `source/`. */
export function defer(modules) {
  const files = modules.map((name) => path.resolve('source', `${name}.ts`));
  const inDeferred = (text) => (chunk) => (chunk.name === 'deferred' ? text : '');
  return {
    name: 'defer',
    buildStart() {
      this.emitFile({ type: 'chunk', id: ENTRY, name: 'deferred', fileName: 'shared/deferred.js' });
    },
    async resolveId(id, importer = '') {
      if (id === ENTRY || id === LOADER) return id;
      if (importer === LOADER) return { id, external: true };
      const index = IMPORTERS.test(importer) ? files.indexOf((await this.resolve(id, importer)).id) : -1;
      return index === -1 ? undefined : STUBS + index;
    },
    async load(id) {
      const linesFor = async (index, lineOf) =>
        (await this.load({ id: files[index] })).exports
          .map((name) => lineOf(name, `${name}_${index}`))
          .join('\n');
      if (id === LOADER) return LOADER_CODE;
      if (id === ENTRY) {
        const lists = files.map((file, index) =>
          linesFor(index, (name, key) => `export { ${name} as ${key} } from ${JSON.stringify(file)};`),
        );
        return (await Promise.all(lists)).join('\n');
      }
      if (!id.startsWith(STUBS)) return undefined;
      const stubOf = (name, key) => `export const ${name} = /* @__PURE__ */ stub('${name}', '${key}');`;
      return `import { stub } from '${LOADER}';\n${await linesFor(id.slice(STUBS.length), stubOf)}`;
    },
    // The brackets tell V8 that the function is about to be called, or it would parse it twice.
    banner: inDeferred('module.exports = (function (require, exports) {'),
    footer: inDeferred('return exports; });'),
  };
}
