// The job. It is JavaScript so that a thread can load it as it is.
const { createHash } = require('node:crypto');

/** Finds the first number whose hash, after `text`, begins with a zero byte. */
module.exports = function mine(text) {
  for (let nonce = 0; ; nonce++) {
    if (createHash('sha256').update(`${text}:${nonce}`).digest()[0] === 0) return nonce;
  }
};
