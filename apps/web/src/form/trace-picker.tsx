import type { JSX } from 'preact';
import { nameOf, type WorkloadInfo } from '@cachesweep/model';
import { Field, Menu, Problem, Warnings } from '../parts/controls';
import { useDrop } from '../parts/drop';
import { useStore } from '../parts/store';
import { addTrace, changeDraft, type DraftTrace, type TypedSource } from './draft';
import { EarlierUploads } from './earlier-uploads';
import { FileCard } from './file-card';
import { choose, files, origins, uploads } from './files';
import type { Offer } from './offer';
import { inFormWords, ReadingFields } from './reading-fields';

function exampleOf({ name, parameters }: WorkloadInfo): string {
  const examples = { keys: '10000', of: '3*zipf(keys=10000)+scan', requests: '1000000' };
  const takes = (parameter: string): boolean => parameters.some((one) => one.name === parameter);
  if (!takes('keys') && !takes('of')) return name;
  const given = Object.entries(examples).filter(([one]) => takes(one) && !(one === 'keys' && takes('of')));
  return [name, ...given.map((part) => part.join('='))].join(':');
}

const SOURCES: Record<TypedSource, { label: string; adding: string; first: string; hint?: string }> = {
  workload: { label: 'Workload', adding: 'Add a workload', first: 'zipf:keys=10000:requests=1000000' },
  refs: {
    ...{ label: 'Reference string', adding: 'Add a reference string', first: '' },
    hint: 'Keys, separated by commas or spaces, such as 7, 0, 1, 2, 0.',
  },
  url: {
    ...{ label: 'URL', adding: 'Add a URL', first: '' },
    hint: 'An s3:// or https:// URL that this server allows. A * lists a bucket.',
  },
};

interface PickerProps {
  readonly traces: readonly DraftTrace[];
  readonly offer: Offer;
  /** Of the trace at a place, or of the list. */
  problemOf(at?: number): string | undefined;
}

export function TracePicker({ traces, offer, problemOf }: PickerProps): JSX.Element {
  const chosen = useStore(files);
  const isDragging = useDrop(choose);
  const onPick = ({ currentTarget }: Event): void => {
    const input = currentTarget as HTMLInputElement;
    for (const file of input.files!) choose(file);
    // The same file may be picked again, to be read another way.
    input.value = '';
  };
  return (
    <section>
      <h2>Which trace?</h2>
      <label class={isDragging ? 'drop marked' : 'drop'}>
        Drop logs or trace files here, or <span class="button">choose them</span>
        <input type="file" multiple onChange={onPick} />
      </label>
      <div class="row">
        {Object.entries(SOURCES).map(([source, { adding, first }]) => (
          <button
            type="button"
            onClick={() => addTrace({ entry: {}, typed: { source: source as TypedSource, text: first } })}
          >
            {adding}
          </button>
        ))}
      </div>
      <EarlierUploads />
      <ul class="cards" aria-label="Chosen traces">
        {traces.map((trace, at) => (
          <TraceCard {...{ trace, at, offer }} problem={problemOf(at)} />
        ))}
        {chosen.map((one, at) => (
          <FileCard key={one.file} chosen={one} formats={offer.formats} isFirst={at === 0} />
        ))}
      </ul>
      <Problem text={problemOf()} />
    </section>
  );
}

interface CardProps {
  readonly trace: DraftTrace;
  readonly at: number;
  readonly offer: Offer;
  readonly problem?: string;
}

function TraceCard({ trace, at, offer: { workloads, formats }, problem }: CardProps): JSX.Element {
  const { entry, typed, reading = {} } = trace;
  const upload = useStore(uploads).find(({ id }) => id === entry.id);
  const origin = origins.get(entry.id!);
  const change = (news: Partial<DraftTrace>): void =>
    changeDraft(({ traces }) => ({ traces: traces.with(at, { ...traces[at], ...news }) }));
  const remove = (): void => changeDraft(({ traces }) => ({ traces: traces.toSpliced(at, 1) }));
  const removal = (
    <button type="button" aria-label={`Remove ${typed?.text ?? nameOf(entry)}`} onClick={remove}>
      Remove
    </button>
  );
  if (!typed)
    return (
      <li class="card" aria-label={nameOf(entry)}>
        <div class="heading">
          <span>
            <b>{nameOf(entry)}</b> <span class="quiet">{upload?.reading}</span>
          </span>
          <span class="actions">
            {origin && (
              <button type="button" onClick={() => (remove(), choose(origin.file, origin.reading))}>
                Read it another way
              </button>
            )}
            {removal}
          </span>
        </div>
        <Warnings texts={upload?.warnings?.map(inFormWords)} />
        <Problem text={problem} />
      </li>
    );

  const { source, text } = typed;
  const type = (text: string): void => change({ typed: { source, text } });
  const kind =
    source === 'workload' ? workloads.find(({ name }) => name === text.split(':')[0].trim()) : undefined;
  const hint = kind && `${kind.description} It takes ${kind.parameters.map(({ name }) => name).join(', ')}.`;
  return (
    <li class="card">
      <Field
        label={SOURCES[source].label}
        value={text}
        hint={hint ?? SOURCES[source].hint}
        problem={problem && inFormWords(problem)}
        onInput={type}
      />
      {source === 'url' && (
        <ReadingFields {...{ reading, formats }} onChange={(reading) => change({ reading })} />
      )}
      <div class="row">
        {source === 'workload' && (
          <Menu
            label="Kind"
            options={workloads.map(({ name }) => name)}
            chosen={workloads.indexOf(kind!)}
            onChoose={(place) => type(exampleOf(workloads[place]))}
          />
        )}
        {removal}
      </div>
    </li>
  );
}
