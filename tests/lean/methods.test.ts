import path from 'node:path';
import test from 'ava';
import ts from 'typescript';

const SOURCE = path.join(__dirname, '../../source');

/** These run only for a `_.pipeline`, which comes from the main entry. */
const EXEMPT = /pipeline(-stage)?\.ts$/;

test('nothing in strath/lean uses a method that the main entry installs', (t) => {
  // The types of those methods come with the main entry too, so without it each use is an error.
  const program = ts.createProgram([path.join(SOURCE, 'lean/index.ts')], {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node16,
    lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
    types: ['node'],
    useDefineForClassFields: false,
  });
  const files = program.getSourceFiles().filter(({ fileName }) => path.resolve(fileName).startsWith(SOURCE));
  const faultsIn = (some: ts.SourceFile[]) =>
    some.flatMap((file) =>
      program
        .getSemanticDiagnostics(file)
        .map(({ messageText }) => `${file.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
    );
  t.deepEqual(faultsIn(files.filter(({ fileName }) => !EXEMPT.test(fileName))), []);
  // So the check can fail.
  t.regex(faultsIn(files.filter(({ fileName }) => EXEMPT.test(fileName))).join(), /'through' does not exist/);
});
