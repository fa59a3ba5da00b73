import { XMLParser } from 'fast-xml-parser';

/** The parts of S3's answers that are read. */
export interface S3Document {
  readonly Error?: { readonly Code?: string };
  readonly InitiateMultipartUploadResult?: { readonly UploadId: string };
  readonly CompleteMultipartUploadResult?: object;
  readonly ListBucketResult?: {
    readonly Contents?: readonly { Key: string }[];
    readonly EncodingType?: string;
    readonly IsTruncated?: string;
    readonly NextContinuationToken?: string;
  };
}

// A key such as "007" or " a" must stay as it is. Some servers write a quote as &#34;, which takes htmlEntities.
const parser = new XMLParser({
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  isArray: (name) => name === 'Contents',
});

/** What is not XML, such as a proxy's error page, reads as empty. */
export function parseXml(body: Buffer): S3Document {
  try {
    return parser.parse(body.toString().trim()) as S3Document;
  } catch {
    return {};
  }
}
