import { download, sizeOf, versionOf, type Ask } from '../http/download';
import { Failure } from '../http/patience';
import { checkKey } from '../keys';
import type { Content, Control, GetOptions, ObjectInfo, StorageOptions } from '../types';
import { accountOf } from './account';
import { Bucket, type S3Request } from './bucket';
import { parseS3Url } from './location';
import { Upload } from './upload';

/** The objects below a prefix of a bucket, on Amazon S3 or any server that speaks its protocol. */
export class S3Storage {
  private readonly bucket: Bucket;
  /** Empty, or ending in a slash. */
  private readonly prefix: string;

  /** `location` is `s3://bucket/prefix`. It and the AWS_* variables are checked, but nothing is sent yet. */
  constructor(location: string, { env = process.env, ...network }: StorageOptions = {}) {
    const { bucket, key } = parseS3Url(location);
    this.bucket = new Bucket(bucket, accountOf(env), network);
    this.prefix = key && checkKey(key.endsWith('/') ? key : `${key}/`);
  }

  async head(key: string, control: Control = {}): Promise<ObjectInfo | undefined> {
    const request = { ...control, key: this.wholeKey(key) };
    return this.bucket.persist(`read ${this.bucket.placeOf(request.key)}`, control, async () => {
      const answer = await this.bucket.open({ ...request, method: 'HEAD', expected: [404] });
      answer.discard();
      return answer.status === 404 ? undefined : { size: sizeOf(answer), version: versionOf(answer) };
    });
  }

  /** Bytes of one version, never a mix of two. Nothing is asked, and no ObjectMissing thrown, until they are read. */
  async *get(key: string, options: GetOptions = {}): AsyncGenerator<Uint8Array, void, void> {
    const request = { key: this.wholeKey(key), signal: options.signal, expected: [404, 416] };
    const ask: Ask = async (headers) => {
      const answer = await this.bucket.open({ ...request, method: 'GET', headers });
      return answer.status === 404 ? void (await this.bucket.replyOf(answer, request)) : answer;
    };
    yield* download(this.bucket.placeOf(request.key), ask, { ...this.bucket.options, ...options });
  }

  /** The object appears whole or not at all. If the stream throws, so does this, and nothing is kept. */
  async put(key: string, content: Content, control: Control = {}): Promise<void> {
    await new Upload(this.bucket, this.wholeKey(key), control).send(content);
  }

  /** Every key that has this start, at any depth. */
  async *list(start = '', control: Control = {}): AsyncGenerator<string, void, void> {
    const prefix = this.prefix + start;
    // XML cannot carry every key, so they are asked for in the URL's encoding.
    const first = { 'list-type': '2', 'encoding-type': 'url', prefix };
    for (let query: Record<string, string> | undefined = first; query;) {
      const request: S3Request = { ...control, method: 'GET', query };
      const page = await this.bucket.persist(`list ${this.bucket.placeOf(prefix)}`, control, async () => {
        const { ListBucketResult: result } = (await this.bucket.call(request)).document;
        if (result && (result.IsTruncated !== 'true' || result.NextContinuationToken)) return result;
        throw new Failure('the answer is no S3 listing. Check AWS_ENDPOINT_URL', 'lasting');
      });
      for (const { Key } of page.Contents ?? []) {
        const key = page.EncodingType === 'url' ? decodeURIComponent(Key.replaceAll('+', ' ')) : Key;
        // Consoles make an empty object for a folder.
        if (!key.endsWith('/')) yield key.slice(this.prefix.length);
      }
      query =
        page.IsTruncated === 'true'
          ? { ...first, 'continuation-token': page.NextContinuationToken! }
          : undefined;
    }
  }

  /** A key that is not there is no error. */
  async remove(key: string, control: Control = {}): Promise<void> {
    const request = { ...control, method: 'DELETE', key: this.wholeKey(key), expected: [404] } as const;
    await this.bucket.persist(`remove ${this.bucket.placeOf(request.key)}`, control, () =>
      this.bucket.call(request),
    );
  }

  private wholeKey(key: string): string {
    return this.prefix + checkKey(key);
  }
}
