// The pages of the reference, and the place and order of each entry.
import { subpathOf } from './catalogue';

export interface Family {
  /** The page's file name, without its extension. */
  page: string;
  title: string;
  introduction: string;
  /** The names under each heading, in order. */
  sections: Record<string, string>;
  /** Takes the entries of this folder of `source/` that no section names. */
  folder?: string;
}

export const FAMILIES: Family[] = [
  {
    page: 'sources',
    title: 'Sources',
    introduction: 'Ways to make a stream.',
    folder: 'sources',
    sections: {
      'From anything': 'create from fromEvents defer withSignal retry',
      'From plain data': 'of empty fromError keys values pairs',
      Computed: 'range iterate repeatedly interval unfold',
      'From functions': 'wrapAsync wrapCallback streamifyAll',
    },
  },
  {
    page: 'transforming',
    title: 'Transforming',
    introduction: 'Operators that change, drop or regroup the values of one stream.',
    folder: 'operators',
    sections: {
      Mapping: 'map doto invoke withIndex scan scan1 intersperse',
      Objects: 'pluck pick pickBy omit assign',
      Filtering: 'filter reject compact where uniq uniqOn uniqBy dedupe',
      Slicing: 'take head takeWhile takeUntil drop dropWhile slice peek',
      Batching: 'batch batchWithTimeOrCount batchBy batchByWeight window windowByTime',
      Sorting: 'sort sortBy sortWithin',
      'Your own operators': 'through pipeline toNodeTransform toWebTransform consume transduce use',
    },
  },
  {
    page: 'aggregating',
    title: 'Aggregating',
    introduction:
      'Operators that compute a result from a whole stream. Each returns a stream, so add [`toPromise()`](consuming.md#topromise) to get the result itself.',
    sections: {
      Reducing: 'reduce reduce1 reduceBy group collect last',
      Numbers: 'count sum mean min max',
      Searching: 'find findWhere findIndex some every',
    },
  },
  {
    page: 'asynchronous',
    title: 'Promises and time',
    introduction: 'Operators that wait: for a promise, for the clock or for their reader.',
    sections: {
      'Asynchronous work': 'mapAsync filterAsync tapAsync reduceAsync mapBatches expand limiter',
      Time: 'throttle debounce ratelimit timeout heartbeat',
      'Reading ahead': 'buffer latest',
    },
  },
  {
    page: 'combining',
    title: 'Combining and forking',
    introduction:
      'Operators that join several streams into one, or split one into several. The guide explains [forking](../guide.md#forking).',
    sections: {
      'One after another': 'concat append prepend otherwise sequence flatMap flatten flatFilter nfcall ap',
      'At once': 'merge mergeWithLimit parallel mergeSorted switchMap',
      'Side by side': 'zip zipAll zipAll0 zipEach combineLatest joinSorted',
      Forking: 'fork observe broadcast replay partition demux diverge tee',
    },
  },
  {
    page: 'text',
    title: 'Text and bytes',
    introduction:
      'Operators on chunks of text or bytes. Their results never depend on where the chunks break.',
    sections: {
      Text: 'decode lines split splitBy chars join replace match dropUntil',
      Bytes: 'encode splitBytes rechunk joinBytes',
    },
  },
  {
    page: 'consuming',
    title: 'Consuming',
    introduction: 'Ways to run a stream and get its values.',
    folder: 'sinks',
    sections: {
      Results: 'toArray toPromise toCallback apply done',
      'Each value': 'forEach each pull [Symbol.asyncIterator] subscribe',
      'Without waiting': 'toArraySync toIterator',
      'Node and web streams': 'pipeTo pipe unpipe toNodeStream toWebStream',
    },
  },
  {
    page: 'stream',
    title: 'The stream itself',
    introduction: 'Writing to a stream, pausing it, closing it and debugging it.',
    sections: {
      Writing: 'write writeAsync writeError end',
      Flow: 'pause resume',
      Closing: 'destroy abortOn onDestroy keepOpen [Symbol.asyncDispose]',
      Events: 'on',
      Debugging: 'named explain monitor stats progress',
      'As a Node stream': 'read unshift isPaused setEncoding wrap',
    },
  },
  {
    page: 'errors',
    title: 'Handling errors',
    introduction:
      'Operators that handle or make errors, and the errors of the library itself. The guide explains [how errors travel](../guide.md#errors).',
    sections: { Operators: 'errors stopOnError deadLetter checkpoint assert' },
  },
  {
    page: 'utilities',
    title: 'Utilities',
    introduction: 'The constants and helper functions on `_`.',
    folder: 'utilities',
    sections: {
      Constants: 'nil setImmediate',
      Settings: 'configure',
      Functions: 'curry ncurry partial flip seq compose',
      Values: 'get set extend add not log',
      Tests: 'isStream isNil isArray isFunction isObject isString isUndefined',
    },
  },
  {
    page: 'lean',
    title: 'strath/lean',
    introduction:
      'The library as plain functions, so that a bundler [keeps only those that you use](../package.md#strathlean).',
    folder: 'lean',
    sections: { 'Only in this entry': 'pipe toNodeTransform toWebTransform' },
  },
  {
    page: 'formats',
    title: 'strath/formats',
    introduction:
      'CSV, JSON and server-sent events. Import these from `strath/formats`, and pass their results to [`through`](transforming.md#through).',
    folder: 'formats',
    sections: {
      CSV: 'parseCsv formatCsv',
      JSON: 'parseJsonLines formatJsonLines parseJsonArray formatJsonArray parseJsonValues formatJsonObject',
      'Server-sent events': 'parseSse formatSse',
    },
  },
  {
    page: 'node',
    title: 'strath/node',
    introduction: 'Functions that work only on Node. Import these from `strath/node`.',
    folder: 'node',
    sections: {
      'Processes and threads': 'exec mapThreads duplex',
      'More than fits in memory': 'sortOnDisk',
      'Jobs that resume': 'resumable',
    },
  },
  {
    page: 'bullmq',
    title: 'strath/bullmq',
    introduction: 'Import these from `strath/bullmq`, which needs `bullmq` and `ioredis` installed.',
    folder: 'bullmq',
    sections: { 'Other machines': 'distribute serve' },
  },
  {
    page: 'opentelemetry',
    title: 'strath/opentelemetry',
    introduction: 'Import this from `strath/opentelemetry`, which needs `@opentelemetry/api` installed.',
    folder: 'opentelemetry',
    sections: { 'Metrics and spans': 'instrument' },
  },
];

/** The heading of the entries that no section names. */
export const OTHERS = 'Others';

export interface Place {
  page: string;
  section: string;
  rank: number;
}

/** Where a section names the entry or, failing that, at the end of the page for its folder. */
export function placeOf(name: string, module: string): Place {
  const subpath = subpathOf(module);
  for (const { page, sections } of FAMILIES) {
    if (subpathOf(`${page}/`) !== subpath) continue;
    for (const [section, names] of Object.entries(sections)) {
      const rank = names.split(' ').indexOf(name);
      if (rank !== -1) return { page, section, rank };
    }
  }
  const home = FAMILIES.find(({ folder }) => folder === module.split('/')[0]);
  return { page: home?.page ?? 'stream', section: OTHERS, rank: 0 };
}
