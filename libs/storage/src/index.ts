export { ObjectMissing, StorageRefused, StorageUnavailable } from './errors';
export { FolderStorage } from './folder';
export { exchange } from './http/exchange';
export { Failure } from './http/patience';
export { shownUrl, WebFile } from './http/web-file';
export { isS3Url, parseS3Url } from './s3/location';
export { S3Storage } from './s3/s3-storage';
export type { GetOptions, ObjectInfo } from './types';
