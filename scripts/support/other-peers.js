// Preloaded into a process, makes it find its peers in the folder that PEERS_FOLDER names.
const Module = require('node:module');

const folder = process.env.PEERS_FOLDER;
const resolve = Module._resolveFilename;

Module._resolveFilename = function (request, parent, isMain, options) {
  const isRedirected =
    /^(bullmq|ioredis|piscina)(\/|$)/.test(request) && !parent?.filename?.startsWith(folder);
  return resolve.call(this, request, parent, isMain, isRedirected ? { paths: [folder] } : options);
};
