import { exchange, Failure } from '@cachesweep/storage';
import type { TraceStore } from '@cachesweep/traces';

/** A packed trace to fetch from a coordinator. */
export interface FetchJob {
  readonly id: string;
  readonly url: string;
  readonly headers: Record<string, string>;
  /** How long the coordinator may send nothing; 20 unless given. */
  readonly silenceSeconds?: number;
}

/** The coordinator's status, or 0 where it gave no whole answer. With 200 the trace is in the store. */
export type FetchStatus = number;

export async function fetchTrace(
  { id, url, headers, silenceSeconds = 20 }: FetchJob,
  store: TraceStore,
): Promise<FetchStatus> {
  let answer;
  try {
    answer = await exchange(new URL(url), { method: 'GET', headers }, { stallMs: 1000 * silenceSeconds });
    if (answer.status === 200) await store.adopt(id, answer.body());
    return answer.status;
  } catch (error) {
    if (error instanceof Failure) return 0;
    throw error;
  } finally {
    answer?.discard();
  }
}
