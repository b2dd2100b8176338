// A site of three hosts on this machine, whose pages link to one another in circles.
const { once } = require('node:events');
const { createServer } = require('node:http');

const PAGES = 15;

/**
 * Each host has the pages /0 to /14, a redirect, a broken link, and a page that is busy at first. A host answers
 * once `delay(host, path)` has resolved, where `host` is 0, 1 or 2.
 */
async function startSite(delay) {
  const servers = [0, 1, 2].map((host) => {
    let isBusy = true;
    return createServer(async ({ url: path }, response) => {
      await delay(host, path);
      const page = Number(path.slice(1));
      if (path === '/moved') return response.writeHead(301, { location: '/1' }).end();
      if (!(page < PAGES)) return response.writeHead(404).end();
      if (page === 5 && isBusy) {
        isBusy = false;
        return response.writeHead(429, { 'retry-after': '1' }).end();
      }
      const below = [1, 2, 3, 4].map((step) => page * 4 + step).filter((child) => child < PAGES);
      const links = [...below, '/0#top', '/moved', '/gone', 'mailto:', `${origins[(host + 1) % 3]}/${page}`];
      response.writeHead(200, { 'content-type': 'text/html' });
      response.end(links.map((link) => `<a href="${link}">link</a>`).join('\n'));
    });
  });
  await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
  const origins = servers.map((server) => `http://127.0.0.1:${server.address().port}`);
  return { origins, close: () => servers.forEach((server) => server.close()) };
}

module.exports = { startSite };
