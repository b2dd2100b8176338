// Tallies the licences and the dependencies of every package under a folder: `npm start [folder]`.
import { opendir } from 'node:fs/promises';
import path from 'node:path';
import { findManifests, readManifest, reasonOf } from './manifests';
import { printable, table, tally } from './tables';

async function survey(folder: string): Promise<void> {
  const packages = findManifests(folder)
    .named('find manifests')
    .monitor('survey')
    .map(readManifest)
    .parallel(16)
    .named('read manifests')
    .errors((error) => {
      console.error(`Skipped ${printable(error.message)}`);
    })
    .progress({ stages: true });

  // The two forks share one reading of the files, at the pace of the slower.
  const [licences, dependencies] = await Promise.all([
    packages.fork().pluck('licence').through(tally).toArray(),
    packages.fork().pluck('dependencies').sequence().through(tally).take(10).toArray(),
  ]);

  const total = licences.reduce((sum, [, count]) => sum + count, 0);
  console.log(`Packages in ${printable(folder)}: ${total}\n`);
  console.log(table(['Licence', 'Packages'], licences));
  console.log(table(['Most depended on', 'Dependents'], dependencies));

  const { bottleneck, elapsed, stages } = packages.stats();
  for (const { busy, label, name } of stages.filter(({ id }) => id === bottleneck))
    console.log(
      `Bottleneck: ${label ?? name}, busy for ${Math.round(busy * 100)}% of ${Math.round(elapsed)} ms`,
    );
}

// npm runs a script in the project's folder, and says in INIT_CWD where the user was.
const [given] = process.argv.slice(2);
const folder =
  given === undefined ? path.resolve('node_modules') : path.resolve(process.env.INIT_CWD ?? '', given);

opendir(folder)
  .then((directory) => directory.close())
  .then(() => survey(folder))
  .catch((error: unknown) => {
    console.error(printable(`Cannot survey ${folder}: ${reasonOf(error)}`));
    process.exitCode = 1;
  });
