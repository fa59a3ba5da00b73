// Where an access log has its virtual host, if anywhere.
import { quote } from '@cachesweep/base';
import type { Excerpt } from '../reading/excerpt';
import { isMostly } from '../reading/is-mostly';
import type { Notes } from '../reading/notes';

/** The words before the time. */
export interface Start {
  /** How many of them are the log's own. */
  readonly words: number;
  /** Whether there is a virtual host, and then whether it follows the client. */
  readonly hasHost: boolean;
  readonly isClientFirst?: boolean;
  /** Whether syslog, kubectl or the like has put more in front. */
  readonly hasPrefix?: boolean;
}

const isAddress = (word = ''): boolean => /^[\d.]+$|^[\da-f]*:[\da-f]*:[\da-f:.]*$/i.test(word);
const isName = (word: string): boolean => word !== '-' && !/^[\d.]+$|:.*:|\/|[,:|]$/.test(word);
const isDomain = (word = ''): boolean => word.length < 260 && /^[\w.-]+\.[a-z]{2,}(:\d+)?$/i.test(word);

/** The usual words are client, ident and user. A host is one more, or takes ident's place, as in lighttpd. */
export function startOf({ lines }: Excerpt): Start {
  const starts = lines.map(({ text }) => text.trim().split(/ \[\d/, 1)[0].split(' ', 16));
  const mostly = (test: (words: string[]) => boolean): boolean => isMostly(starts, test);
  for (const at of [0, 1]) {
    const found = { hasHost: true, isClientFirst: at === 1 };
    if (mostly((words) => words.length === 4 && isName(words[at]) && words[1] !== '-'))
      return { ...found, words: 4 };
    if (mostly((words) => words.length === 3 && isDomain(words[at]) && isAddress(words[1 - at])))
      return { ...found, words: 3 };
  }
  // Behind proxies the client is a list of addresses.
  if (
    !mostly((words) => words.length > 3 && isAddress(words.at(-3)) && !isAddress(words[0].replace(/,$/, '')))
  )
    return { words: 3, hasHost: false };
  const hasHost = mostly((words) => words.length > 4 && isDomain(words.at(-4)));
  return { words: hasHost ? 4 : 3, hasHost, hasPrefix: true };
}

const LINES_SEEN = 200;
const STATUS_AND_SIZE = /" \d{3} (?:\d+|-) /;

/** Many logs have the host after the size, where a field could be anything. */
export function warnOfLateHosts({ lines }: Excerpt, notes: Notes): void {
  const hosts = lines.slice(0, LINES_SEEN).map(({ text }) =>
    (text.split(STATUS_AND_SIZE, 2)[1] ?? '')
      .match(/[^\s"]*"[^"]*"|[^\s"]+/g)
      ?.map((field) => field.replace(/^\w+=|"/g, ''))
      .find(isDomain),
  );
  const [one, other] = new Set(hosts.filter((host) => host !== undefined));
  if (other === undefined || !isMostly(hosts, Boolean)) return;
  notes.warn(
    `A field after the size, which is not read, holds names such as ${quote(one)} and ${quote(other)}. If those are ` +
      "sites, their URLs share keys: keep one site's lines, or log the host at the start of the line.",
  );
}
