import { withoutUndefined } from '@cachesweep/base';
import type { LogFacts } from './types';

const REDIS = /^# server: clients=(\d{1,9}) commands=(\d{1,9})(?: pipeline=(\d{1,9}))?$/;
const OTHER_PROGRAM = /^# server: (memcached|cachelib)$/;

/** Of a reader or a trace, for a writer to declare. */
export const logFactsOf = ({ server, loggedBy, isLookAsideLog }: LogFacts): LogFacts =>
  withoutUndefined({ server, loggedBy, isLookAsideLog });

/** The line above a csv's header that keeps what its columns cannot. */
export function commentOn({ server, loggedBy }: LogFacts): string | undefined {
  if (!server) return loggedBy && `# server: ${loggedBy}`;
  const { clients, commands, pipeline } = server;
  return `# server: clients=${clients} commands=${commands}${pipeline ? ` pipeline=${pipeline}` : ''}`;
}

export function factsInComment(line: string): Pick<LogFacts, 'server' | 'loggedBy'> {
  const redis = REDIS.exec(line);
  if (!redis) return { loggedBy: OTHER_PROGRAM.exec(line)?.[1] as LogFacts['loggedBy'] };
  const [, clients, commands, pipeline] = redis.map(Number);
  return { server: { clients, commands, ...(pipeline > 0 && { pipeline }) } };
}
