// Runs the programs that are its arguments, one after another, each in its own folder. Once a program
// has nothing left to do, the separator goes to stdout and stderr.
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const [separator, ...programs] = process.argv.splice(2);

for (const program of programs) {
  process.chdir(path.dirname(program));
  let hasReturned = false;
  const isIdle = new Promise((resolve) => process.once('beforeExit', resolve));
  void import(pathToFileURL(program).href).then(() => (hasReturned = true));
  await isIdle;
  if (!hasReturned) throw new Error('The example awaits something that never settles');
  if (process.exitCode) break;
  process.stdout.write(separator);
  process.stderr.write(separator);
  // `beforeExit` comes again only if the event loop has had something to do.
  await new Promise((resolve) => setImmediate(resolve));
}
