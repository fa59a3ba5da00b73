import { InputError, quote } from '@cachesweep/base';
import { parseUrl, type SourceUrl } from './url';

/** A URL as its server and the names of its path. */
interface Place {
  readonly origin: string;
  readonly names: readonly string[];
}

/** No name is meant to be encoded this often. */
const MOST_ENCODINGS = 4;

/** The places that `--allow-source` opens: each is an object, or everything below it. With none, nothing is open. */
export class AllowedSources {
  private readonly places: readonly Place[];

  constructor(prefixes: readonly string[]) {
    this.places = prefixes.map(parsePrefix);
  }

  /** Throws an InputError unless `text` may be read. For a `*`, all that it can match must be open. */
  check(text: string): void {
    const source = parseUrl(text);
    // The URL parser resolves dots, so the text itself is looked at too.
    if (isPlain(pathIn(text)) && this.covers(placeOf(source))) return;
    const advice =
      this.places.length === 0
        ? 'This server reads no URLs. Start the coordinator and its workers with --allow-source.'
        : 'It is outside --allow-source, or its path has ".", ".." or an encoded slash.';
    throw new InputError(`${quote(source.shown)} may not be read. ${advice}`);
  }

  /** Whether a redirect may be followed. Its query may hold a signature, since it is never kept or shown. */
  mayFollow(url: URL): boolean {
    return !url.username && !url.password && isPlain(url.pathname) && this.covers(webPlace(url));
  }

  private covers({ origin, names }: Place): boolean {
    // Whole names are compared, so `logs` does not open `logs-private`.
    return this.places.some(
      (open) => open.origin === origin && open.names.every((name, at) => name === names[at]),
    );
  }
}

function parsePrefix(text: string): Place {
  const source = parseUrl(text);
  if (text.includes('*') || !isPlain(pathIn(text)) || (source.kind === 'web' && /[?#]/.test(text))) {
    throw new InputError(
      `--allow-source takes a plain prefix, such as s3://bucket/logs, with no *, .. or query. ${quote(source.shown)} is not one.`,
    );
  }
  const { origin, names } = placeOf(source);
  return { origin, names: names.at(-1) === '' ? names.slice(0, -1) : names };
}

const pathIn = (text: string): string =>
  (/^s3:/i.test(text) ? text : text.split(/[?#]/)[0]).replace(/^\w+:\/\//, '');

const placeOf = (source: SourceUrl): Place =>
  source.kind === 's3'
    ? { origin: `s3://${source.bucket}`, names: source.key.split('/') }
    : webPlace(source.url);

const webPlace = ({ origin, pathname }: URL): Place => ({
  origin,
  names: pathname.split('/').slice(1).map(decoded),
});

/** Bytes that are no UTF-8, such as an overlong form of a dot, come out as U+FFFD. */
const decoded = (name: string): string =>
  name.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll('%', ''), 'hex').toString());

/** Whether every server takes this path to lead only downward, however often it decodes it. */
function isPlain(path: string): boolean {
  return path.split('/').every((name) => {
    for (let times = 0; times < MOST_ENCODINGS; times++, name = decoded(name)) {
      // Some servers drop what follows a semicolon, or spaces at the end, or fold a wide dot into a dot.
      if (/^\.[. ]*(;|$)|[/\\\p{Cc}\uFFFD]|%u[0-9a-f]{4}/iu.test(name.normalize('NFKC'))) return false;
      if (decoded(name) === name) return true;
    }
    return false;
  });
}
