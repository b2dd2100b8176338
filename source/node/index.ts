// For the methods of the streams that these give.
import '../index';

export { duplex } from './duplex';
export { exec, type ExecError, type ExecOptions } from './exec';
export { mapThreads, type ThreadOptions } from './map-threads';
export type { ResumableJob } from './resumable/job';
export { resumable, type ResumableOptions } from './resumable/resumable';
export type { StateStore } from './resumable/store';
export { sortOnDisk, type SortOnDiskOptions } from './sort-on-disk';
