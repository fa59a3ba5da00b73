import { createHash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { exchange, isPassing, type Answer, type Question } from '../http/exchange';
import { Failure, Patience } from '../http/patience';
import type { Control, NetworkOptions } from '../types';
import { isRegion, type Account } from './account';
import type { S3Document } from './xml';

export interface S3Request extends Question, Control {
  /** Without one, the request is about the bucket. */
  readonly key?: string;
  readonly query?: Readonly<Record<string, string>>;
  /** Statuses beside 2xx that are answers, and no failure. */
  readonly expected?: readonly number[];
}

export interface S3Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly document: S3Document;
}

/** Errors that pass, though their status does not say so. */
const PASSING_CODES = /^(InternalError|SlowDown|RequestTimeout|IncompleteBody)$/;

// A server's own message is never shown: some repeat the access key in it.
const CAUSES = new Map([
  ['NoSuchBucket', 'there is no such bucket'],
  ['InvalidAccessKeyId', 'the server does not know the key in AWS_ACCESS_KEY_ID'],
  ['SignatureDoesNotMatch', 'AWS_SECRET_ACCESS_KEY does not go with AWS_ACCESS_KEY_ID'],
  ['ExpiredToken', 'AWS_SESSION_TOKEN has expired'],
  ['RequestTimeTooSkewed', "this machine's clock is too far from the server's"],
  ['PermanentRedirect', 'the bucket is in another region. Set AWS_REGION'],
  ['AuthorizationHeaderMalformed', 'the bucket may be in another region. Set AWS_REGION'],
  ['InvalidObjectState', 'the object is archived, and must be restored first'],
]);

/** The form that a signature is made of, so that no server has to guess. */
const encode = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

export function urlOf({ endpoint, region }: Account, bucket: string, key = '', query = {}): URL {
  const amazon = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  // Amazon's certificate covers one more label, so a name with dots goes in the path.
  const base = endpoint
    ? `${endpoint.href.replace(/\/$/, '')}/${bucket}`
    : /^[a-z0-9-]+$/.test(bucket)
      ? `https://${bucket}.${amazon}`
      : `https://${amazon}/${bucket}`;
  const pairs = Object.entries<string>(query).map(([name, value]) => `${name}=${encode(value)}`);
  return new URL(
    `${base}/${key.split('/').map(encode).join('/')}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`,
  );
}

/** One for each day, secret and region. Making it takes longer than a request. */
const signingKeys = new Map<string, ArrayBuffer>();

/** Signs and sends the requests for one bucket. It follows no redirect, so keys go to no other host. */
export class Bucket {
  constructor(
    readonly name: string,
    private account: Account,
    readonly options: NetworkOptions,
  ) {}

  placeOf(key = ''): string {
    return `s3://${this.name}/${key}`;
  }

  /** Runs `attempt` until it works, or there is no hope. */
  persist<T>(action: string, { signal }: Control, attempt: () => Promise<T>): Promise<T> {
    return new Patience(action, { ...this.options, signal }).persist(attempt);
  }

  /** One try of a request whose answer is short. */
  async call(request: S3Request): Promise<S3Reply> {
    return this.replyOf(await this.open(request), request);
  }

  async replyOf(answer: Answer, { expected }: Pick<S3Request, 'expected'>): Promise<S3Reply> {
    const { status, headers } = answer;
    const document = await documentOf(answer);
    // The end of a long upload can fail after its 200 was sent.
    if (document.Error && !expected?.includes(status)) throw this.failureOf(status, document);
    if (document.Error?.Code === 'NoSuchBucket') throw this.failureOf(status, document);
    return { status, headers, document };
  }

  /** One try. The answer's body is left for the caller. */
  async open(request: S3Request, mayMove = true): Promise<Answer> {
    const { account } = this;
    const url = urlOf(account, this.name, request.key, request.query);
    const headers = await this.sign(url, request, account);
    const answer = await exchange(url, { ...request, headers }, { ...this.options, signal: request.signal });
    if (answer.status < 300 || request.expected?.includes(answer.status)) return answer;

    const document = await documentOf(answer);
    const region = answer.headers['x-amz-bucket-region'];
    if (!mayMove || !isRegion(region) || region === account.region)
      throw this.failureOf(answer.status, document);
    this.account = { ...account, region };
    return this.open(request, false);
  }

  private async sign(url: URL, request: Question, { keys, region }: Account): Promise<Question['headers']> {
    if (!keys) return request.headers;
    const { AwsV4Signer } = await import('aws4fetch');
    // With the body's hash the server refuses one that was damaged on the way.
    const hash = createHash('sha256').update(request.body ?? '');
    const { headers } = await new AwsV4Signer({
      ...keys,
      service: 's3',
      region,
      url: url.href,
      method: request.method,
      headers: { ...request.headers, 'x-amz-content-sha256': hash.digest('hex') },
      cache: signingKeys,
    }).sign();
    return Object.fromEntries(headers);
  }

  private failureOf(status: number, document: S3Document): Failure {
    const code = String(document.Error?.Code ?? '').match(/^[A-Za-z]{1,64}$/)?.[0] ?? '';
    const denied = this.account.keys
      ? 'access is denied to the key in AWS_ACCESS_KEY_ID'
      : 'access is denied. Unless the bucket is public, set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY';
    const cause =
      CAUSES.get(code) ?? (status === 403 ? denied : `the server answers ${status} ${code}`.trim());
    return new Failure(cause, isPassing(status) || PASSING_CODES.test(code) ? 'passing' : 'lasting');
  }
}

async function documentOf(answer: Answer): Promise<S3Document> {
  const body = await buffer(answer.body());
  return body.length === 0 ? {} : (await import('./xml')).parseXml(body);
}
