// Crawls a site of three hosts, with three calls at a time for each. The first host is slow, and holds up no other.
//
//   npm run example examples/crawler
const { setTimeout: sleep } = require('node:timers/promises');
const { crawl } = require('./crawl');
const { startSite } = require('./site');

async function main() {
  const site = await startSite((host) => sleep(host === 0 ? 300 : 10));
  await crawl(site.origins.map((origin) => `${origin}/0`))
    .deadLetter(({ value, error }) => console.error(`${value}: ${error.message}`))
    .onDestroy(site.close)
    .forEach((url) => console.log(url));
}

main();
