import { ObjectMissing } from '../errors';
import type { Control, GetOptions, NetworkOptions, ObjectInfo } from '../types';
import { download, sizeOf, versionOf } from './download';
import { exchange, isPassing, type Answer, type Question } from './exchange';
import { Failure, Patience } from './patience';

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 10;
/** Dates, and the tags that web servers make of them, count whole seconds. */
const SETTLING_MS = 2000;

export interface WebOptions extends NetworkOptions {
  /** Says whether a redirect may be followed, before anything is sent there. */
  readonly mayFollow?: (target: URL) => boolean;
}

/** A URL as messages show it. The query is left out, since it may hold a secret. */
export const shownUrl = ({ protocol, host, pathname }: URL): string => `${protocol}//${host}${pathname}`;

/** A file on a web server. No keys are ever sent to one. */
export class WebFile {
  constructor(
    private readonly url: URL,
    private readonly options: WebOptions = {},
  ) {}

  async head(control: Control = {}): Promise<ObjectInfo> {
    // With a GET, since the signed links that many servers redirect to refuse a HEAD.
    const answer = await new Patience(`read ${shownUrl(this.url)}`, { ...this.options, ...control }).persist(
      () => this.ask({ method: 'GET', headers: { range: 'bytes=0-0' } }, control),
    );
    if (!answer) throw new ObjectMissing(shownUrl(this.url));
    answer.discard();
    const age = Date.parse(answer.headers.date ?? '') - Date.parse(answer.headers['last-modified'] ?? '');
    return { size: sizeOf(answer), version: age < SETTLING_MS ? undefined : versionOf(answer) };
  }

  get(options: GetOptions = {}): AsyncGenerator<Uint8Array, void, void> {
    return download(shownUrl(this.url), (headers) => this.ask({ method: 'GET', headers }, options), {
      ...this.options,
      ...options,
    });
  }

  private async ask(question: Question, { signal }: Control): Promise<Answer | undefined> {
    const headers = { ...question.headers, 'accept-encoding': 'identity' };
    for (let url = this.url, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const answer = await exchange(url, { ...question, headers }, { ...this.options, signal });
      const { status, headers: received } = answer;
      if (status === 200 || status === 206 || status === 416) return answer;
      answer.discard();
      if (status === 404 || status === 410) return undefined;
      if (!REDIRECTS.includes(status) || received.location === undefined) {
        const cause = `${status === 401 || status === 403 ? 'access is denied' : 'the server fails'} (status ${status})`;
        throw new Failure(cause, isPassing(status) ? 'passing' : 'lasting');
      }
      url = this.targetOf(received.location, url);
    }
    throw new Failure(`it redirects more than ${MOST_REDIRECTS} times`, 'lasting');
  }

  private targetOf(location: string, from: URL): URL {
    const target = URL.canParse(location, from) ? new URL(location, from) : undefined;
    if (!target || ![from.protocol, 'https:'].includes(target.protocol))
      throw new Failure('it redirects to something that is no https URL', 'lasting');
    if (this.options.mayFollow?.(target) === false)
      throw new Failure(`it redirects to ${shownUrl(target)}, which is outside --allow-source`, 'lasting');
    return target;
  }
}
