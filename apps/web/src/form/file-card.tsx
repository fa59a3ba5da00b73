import type { JSX } from 'preact';
import { formatBytes, READING_OPTIONS, type FormatInfo } from '@cachesweep/model';
import { Problem, Quiet, Warnings } from '../parts/controls';
import { files, forget, setReading, upload, type ChosenFile } from './files';
import { FirstRequests, FirstRows, RoleMenus, withRole } from './preview';
import { inFormWords, ReadingFields } from './reading-fields';
import { textsOf, type Texts } from './texts';

interface CardProps {
  readonly chosen: ChosenFile;
  readonly formats: readonly FormatInfo[];
  /** Of several files, the later ones start folded. */
  readonly isFirst: boolean;
}

/** A file before its upload: how it would be read, and what changes that. */
export function FileCard({ chosen, formats, isFirst }: CardProps): JSX.Element {
  const { file, reading, preview, isStale, isUploading, problem } = chosen;
  const { error, rivals = [] } = preview ?? {};
  const change = (texts: Texts): void => setReading(file, { ...reading, ...texts }, 0);
  const others = files.value.filter((other) => other !== chosen && !other.isUploading);
  // The rivals, which such an error lists after its first line, get buttons.
  const trouble = problem ?? (rivals.length > 0 ? error?.split('\n')[0] : error);
  const keepEnterHere = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && event.target instanceof HTMLInputElement) event.preventDefault();
  };
  return (
    <li class="card" aria-label={file.name} aria-busy={isStale} onKeyDown={keepEnterHere}>
      <div class="heading">
        <span>
          <b>{file.name}</b>{' '}
          <span class="quiet">
            {formatBytes(file.size)}
            {preview?.reading && `, read as ${preview.reading.format}`}
          </span>
        </span>
        <span class="actions">
          <button type="button" disabled={isUploading} onClick={() => upload(chosen)}>
            Upload
          </button>
          <button type="button" aria-label={`Remove ${file.name}`} onClick={() => forget(file)}>
            Remove
          </button>
        </span>
      </div>
      {isUploading ? (
        <Quiet>
          <progress aria-label="Upload" /> Uploading and reading…
        </Quiet>
      ) : (
        <>
          <Problem text={trouble && inFormWords(trouble)} />
          {rivals.map(({ description, options, requests }) => (
            <p>
              <button type="button" onClick={() => change(textsOf(READING_OPTIONS, options))}>
                Read it as: {description}
                {rivals.filter((rival) => rival.description === description).length > 1 &&
                  ` (${Object.values(options).join(', ')})`}
              </button>{' '}
              {requests.length > 0 && (
                <span class="quiet">
                  Its first keys:{' '}
                  {requests
                    .slice(0, 3)
                    .map(({ key }) => key)
                    .join(', ')}
                </span>
              )}
            </p>
          ))}
          <Warnings texts={preview?.reading?.warnings?.map(inFormWords)} />
          <details open={isFirst || undefined}>
            <summary>How is it read?</summary>
            {preview && preview.names.length > 0 && (
              <>
                <FirstRows preview={preview} />
                <RoleMenus
                  preview={preview}
                  onChoose={(role, column) => change({ columns: withRole(reading.columns, role, column) })}
                />
              </>
            )}
            {preview?.names.length === 0 && preview.requests.length > 0 && (
              <FirstRequests requests={preview.requests} />
            )}
            {preview?.reading?.where?.length ? (
              <p class="quiet">
                It keeps the lines where {preview.reading.where.join(' and ')}.
                {!reading.where?.trim() && ' A filter that you type replaces this one.'}
              </p>
            ) : null}
            <ReadingFields {...{ reading, formats }} onChange={(texts) => setReading(file, texts)} />
            {others.length > 0 && (
              <button
                type="button"
                onClick={() => others.forEach((other) => setReading(other.file, reading, 0))}
              >
                Read the other files this way too
              </button>
            )}
          </details>
        </>
      )}
    </li>
  );
}
