// For the methods of the streams that these give.
import '../index';

export { duplex } from './duplex';
export { exec, type ExecError, type ExecOptions } from './exec';
export { mapThreads, type ThreadOptions } from './map-threads';
export { sortOnDisk, type SortOnDiskOptions } from './sort-on-disk';
