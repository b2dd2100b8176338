const { checksum, numbers, pullFold } = require('../harness/inputs');
const { mostCore } = require('../harness/peers');

const isDraft = (post) => post.isDraft;
const isPublished = (post) => !post.isDraft;
const toTag = (post) => post.tag;
const toLowerCase = (tag) => tag.toLowerCase();
const addTag = (total, tag) => checksum(total, tag.length + tag.charCodeAt(tag.length - 1));

/** most has no `uniq`. */
function newFirstSight() {
  const seen = new Set();
  return (tag) => seen.size < seen.add(tag).size;
}

const serving = (handle) => async (requests) => {
  let total = 0;
  for (const posts of requests) total = checksum(total, await handle(posts));
  return total;
};

function tagging(_) {
  const tags = _.seq(_.reject(isDraft), _.pluck('tag'), _.compact, _.map(toLowerCase), _.uniq);
  return serving((posts) => _(posts).through(tags).reduce(0, addTag).toPromise(Promise));
}

module.exports = {
  title: 'a function made by `_.seq` that finds the distinct tags of 30 posts, for each of 4k requests',
  group: 'utilities',
  kind: 'pipelines',
  prepare(scale) {
    const all = numbers(1000).map((id) => ({
      isDraft: id % 8 === 0,
      tag: id % 6 === 0 ? '' : `Tag${(id * id) % 23}`,
    }));
    return numbers(4000 * scale).map((id) => all.slice(id % 970, (id % 970) + 30));
  },
  contenders: {
    strath: () => tagging(require('../..')),
    most() {
      const { from } = require('most');
      const tags = (posts) =>
        posts.filter(isPublished).map(toTag).filter(Boolean).map(toLowerCase).filter(newFirstSight());
      return serving((posts) => from(posts).thru(tags).reduce(addTag, 0));
    },
    '@most/core'() {
      const { filter, fold, fromArray, map } = mostCore();
      const tags = (posts) =>
        filter(newFirstSight(), map(toLowerCase, filter(Boolean, map(toTag, filter(isPublished, posts)))));
      return serving((posts) => fold(addTag, 0, tags(fromArray(posts))));
    },
    rxjs() {
      const { distinct, filter, from, lastValueFrom, map, pipe, reduce } = require('rxjs');
      const tags = pipe(filter(isPublished), map(toTag), filter(Boolean), map(toLowerCase), distinct());
      return serving((posts) => lastValueFrom(from(posts).pipe(tags, reduce(addTag, 0))));
    },
    'pull-stream'() {
      const pull = require('pull-stream');
      const { filter, map, values } = pull;
      const tags = (posts) =>
        pull(
          posts,
          filter(isPublished),
          map(toTag),
          filter(Boolean),
          map(toLowerCase),
          filter(newFirstSight()),
        );
      return serving((posts) => pullFold(pull, addTag, values(posts), tags));
    },
    highland: () => tagging(require('highland')),
  },
};
