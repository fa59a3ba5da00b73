// A sweep as it is typed into the form. It lasts as long as the tab.
import { InputError, messageOf, parseRefs } from '@cachesweep/base';
import { MACHINE_SETTINGS, READING_OPTIONS, SETTINGS, type Spec, type TraceEntry } from '@cachesweep/model';
import { Store } from '../parts/store';
import { textsOf, valuesOf, type Texts } from './texts';

export type TypedSource = 'workload' | 'refs' | 'url';

export interface DraftTrace {
  /** All of it but what is typed. */
  readonly entry: TraceEntry;
  readonly typed?: { readonly source: TypedSource; readonly text: string };
  /** For a URL. */
  readonly reading?: Texts;
}

interface Question {
  readonly label: string;
  /** The settings that it asks for first. */
  readonly asks: readonly (keyof typeof SETTINGS)[];
  /** What it fills in. */
  readonly usual: Texts;
}

export const QUESTIONS = {
  compare: { label: 'Which policy misses least, at each size?', asks: ['policies', 'sizes'], usual: {} },
  target: {
    label: 'How big must a cache be to reach a hit ratio?',
    asks: ['target', 'policies'],
    usual: { target: '90%' },
  },
  Redis: {
    label: 'How much memory does Redis need?',
    asks: ['target', 'policies', 'mode'],
    usual: { target: '90%', policies: 'allkeys-lru, allkeys-lfu' },
  },
  Memcached: {
    label: 'How much memory does Memcached need?',
    asks: ['target', 'policies', 'mode'],
    usual: { target: '90%', policies: 'memcached' },
  },
  nginx: {
    label: 'How much disk does the cache of nginx need?',
    asks: ['target', 'policies'],
    usual: { target: '90%', policies: 'nginx' },
  },
  paging: { label: 'How do processes fare when they page?', asks: ['policies', 'sizes'], usual: {} },
} satisfies Record<string, Question>;

export interface Draft {
  readonly traces: readonly DraftTrace[];
  readonly question: keyof typeof QUESTIONS;
  readonly settings: Texts;
  /** These two count only for the question about paging. */
  readonly machine: Texts;
  readonly areProcesses?: boolean;
  /** The last spec that was sent and not answered, with its Idempotency-Key. */
  readonly unanswered?: { readonly json: string; readonly key: string };
}

export const EMPTY_DRAFT: Draft = { traces: [], question: 'compare', settings: {}, machine: {} };

const DRAFT_KEY = 'cachesweep-draft-1';

export const draft = new Store<Draft>({
  ...EMPTY_DRAFT,
  ...JSON.parse(sessionStorage.getItem(DRAFT_KEY) ?? '{}'),
});
draft.listen((value) => {
  try {
    sessionStorage.setItem(DRAFT_KEY, JSON.stringify(value));
  } catch {
    // It is too long to keep through a reload, and an older one must not come back in its place.
    sessionStorage.removeItem(DRAFT_KEY);
  }
});

export const changeDraft = (edit: (earlier: Draft) => Partial<Draft>): void =>
  draft.change((earlier) => ({ ...earlier, ...edit(earlier) }));

export const addTrace = (trace: DraftTrace): void =>
  changeDraft(({ traces }) => ({ traces: [...traces, trace] }));

/** What one question filled in goes with it. What the user typed stays. */
export function ask(question: Draft['question']): void {
  changeDraft((earlier) => {
    const usual: Texts = QUESTIONS[earlier.question].usual;
    const own = Object.entries(earlier.settings).filter(([name, text]) => text && text !== usual[name]);
    return { question, settings: { ...QUESTIONS[question].usual, ...Object.fromEntries(own) } };
  });
}

function draftTraceOf(whole: TraceEntry): DraftTrace {
  const { workload, refs, ...entry } = whole;
  if (workload !== undefined) return { entry, typed: { source: 'workload', text: workload } };
  if (typeof whole.url === 'string') {
    const others = Object.entries(whole).filter(
      ([name]) => name !== 'url' && !Object.hasOwn(READING_OPTIONS, name),
    );
    const typed = { source: 'url', text: whole.url } as const;
    return { entry: Object.fromEntries(others), typed, reading: textsOf(READING_OPTIONS, whole) };
  }
  const canBeTyped = refs?.every((key) => /^[\w.-]+$/.test(String(key)));
  return canBeTyped ? { entry, typed: { source: 'refs', text: refs!.join(', ') } } : { entry: whole };
}

export function draftOf(spec: Spec): Draft {
  // The form has no field for anything else that such a trace may have, such as a name.
  const [{ processes = [], ...rest }] = spec.traces;
  const areProcesses = spec.traces.length === 1 && processes.length > 1 && Object.keys(rest).length === 0;
  return {
    traces: (areProcesses ? processes : spec.traces).map(draftTraceOf),
    areProcesses,
    question: spec.machine ? 'paging' : spec.target === undefined ? 'compare' : 'target',
    settings: textsOf(SETTINGS, spec),
    machine: textsOf(MACHINE_SETTINGS, spec.machine ?? {}),
  };
}

function entryOf({ entry, typed, reading = {} }: DraftTrace, field: string): TraceEntry {
  if (!typed) return entry;
  const { source, text } = typed;
  if (!text.trim()) throw new InputError('Fill this in, or remove it.', field);
  if (source !== 'refs')
    return { ...entry, [source]: text.trim(), ...valuesOf(READING_OPTIONS, reading, `${field}.`) };
  try {
    return { ...entry, refs: parseRefs(text) };
  } catch (error) {
    throw new InputError(messageOf(error), field);
  }
}

/** It throws only for text that cannot be put into a spec. The server has the last word on the rest. */
export function specOf({ traces, question, settings, machine, areProcesses }: Draft): Spec {
  const entries = traces.map((trace, at) => entryOf(trace, `traces[${at}]`));
  const isMachine = question === 'paging';
  return {
    traces: isMachine && areProcesses && entries.length > 1 ? [{ processes: entries }] : entries,
    ...valuesOf(SETTINGS, settings),
    ...(isMachine && { machine: valuesOf(MACHINE_SETTINGS, machine, 'machine.') }),
  };
}
