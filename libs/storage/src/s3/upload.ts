import { randomUUID } from 'node:crypto';
import { Failure } from '../http/patience';
import type { Content, Control } from '../types';
import type { Bucket, S3Reply, S3Request } from './bucket';

const FIRST_PART_BYTES = 8 * 2 ** 20;
/** An object has at most 10,000 parts. Doubling this often reaches S3's 5 TiB, and keeps a small upload's memory small. */
const PARTS_OF_ONE_SIZE = 1000;
/** Marks an object with the call that wrote it, which tells a write whose answer was lost from another's. */
const WRITER = 'x-amz-meta-writer';
const GONE = 404;

interface Part {
  readonly body: Buffer;
  readonly isLast: boolean;
}

/**
 * A part is kept until the server has it, so that a stream, which cannot be read again, outlives a failed request.
 * Then the next part takes its buffer.
 */
async function* partsOf(content: Content): AsyncGenerator<Part, void, void> {
  let buffer = Buffer.alloc(0);
  let [filled, count] = [0, 0];
  for await (let piece of content) {
    while (piece.length > 0) {
      const size = FIRST_PART_BYTES * 2 ** Math.floor(count / PARTS_OF_ONE_SIZE);
      if (filled === size) {
        yield { body: buffer, isLast: false };
        [filled, count] = [0, count + 1];
        continue;
      }
      const taken = piece.subarray(0, size - filled);
      // An object of one piece needs no more room than that.
      if (filled + taken.length > buffer.length)
        buffer = Buffer.concat([buffer.subarray(0, filled)], buffer.length === 0 ? taken.length : size);
      buffer.set(taken, filled);
      [filled, piece] = [filled + taken.length, piece.subarray(taken.length)];
    }
  }
  yield { body: buffer.subarray(0, filled), isLast: true };
}

/** Writes one object: in one request if it is small, or else in parts. */
export class Upload {
  private readonly mark = { [WRITER]: randomUUID() };

  constructor(
    private readonly bucket: Bucket,
    private readonly key: string,
    private readonly control: Control,
  ) {}

  async send(content: Content): Promise<void> {
    let uploadId: string | undefined;
    let isComplete = false;
    const tags: string[] = [];
    try {
      for await (const { body, isLast } of partsOf(content)) {
        if (isLast && uploadId === undefined)
          return void (await this.persist(() => this.call({ method: 'PUT', body })));
        uploadId ??= await this.begin();
        const query = { partNumber: String(tags.length + 1), uploadId };
        tags.push((await this.persist(() => this.call({ method: 'PUT', query, body }))).headers.etag ?? '');
      }
      await this.complete(uploadId!, tags);
      isComplete = true;
    } finally {
      // Parts take room until they are removed. If this fails too, the first error is the one to tell.
      if (uploadId !== undefined && !isComplete)
        await this.bucket.call({ method: 'DELETE', key: this.key, query: { uploadId } }).catch(() => {});
    }
  }

  private begin(): Promise<string> {
    return this.persist(async () => {
      const { document } = await this.call({ method: 'POST', query: { uploads: '' }, headers: this.mark });
      if (document.InitiateMultipartUploadResult) return document.InitiateMultipartUploadResult.UploadId;
      throw new Failure('the server does not take an upload in parts', 'lasting');
    });
  }

  private complete(uploadId: string, tags: readonly string[]): Promise<void> {
    const parts = tags.map((tag, at) => `<Part><PartNumber>${at + 1}</PartNumber><ETag>${tag}</ETag></Part>`);
    const body = Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`);
    const request = { query: { uploadId }, body, expected: [GONE] };
    return this.persist(async () => {
      const { status, document } = await this.call({ method: 'POST', ...request });
      if (document.CompleteMultipartUploadResult || (await this.isOurs())) return;
      throw new Failure('the server did not finish the upload', status === GONE ? 'outage' : 'passing');
    });
  }

  private async isOurs(): Promise<boolean> {
    const { headers } = await this.call({ method: 'HEAD', expected: [GONE] });
    return headers[WRITER] === this.mark[WRITER];
  }

  private call(request: S3Request): Promise<S3Reply> {
    return this.bucket.call({ ...request, key: this.key, signal: this.control.signal });
  }

  private persist<T>(attempt: () => Promise<T>): Promise<T> {
    return this.bucket.persist(`write ${this.bucket.placeOf(this.key)}`, this.control, attempt);
  }
}
