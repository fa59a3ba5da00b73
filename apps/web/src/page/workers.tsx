import type { JSX } from 'preact';
import { formatBytes, formatCount } from '@cachesweep/model';
import { Problem, Quiet } from '../parts/controls';
import { Table } from '../parts/table';
import { SERVER, useAnswer } from './api';

export function Workers(): JSX.Element {
  const { value, problem } = useAnswer((client) => client.listWorkers(), [], 'always');
  return (
    <>
      <h1>Workers</h1>
      <Problem text={problem} />
      {!value && !problem && <Quiet>Loading…</Quiet>}
      {value?.items.length === 0 && (
        <Quiet>
          There is no worker. Start one with <code>cachesweep worker --redis URL --server {SERVER}</code>
        </Quiet>
      )}
      {!problem && !!value?.items.length && (
        <Table
          label="Workers"
          items={value.items}
          columns={[
            { title: 'worker', text: ({ id }) => id },
            { title: 'host', text: ({ host }) => host },
            {
              title: 'state',
              text: ({ trouble }) => (trouble ? <span class="wrapped">{trouble}</span> : 'ready'),
            },
            {
              title: 'busy threads',
              align: 'right',
              text: ({ busyThreads, threads }) => `${busyThreads} of ${threads}`,
            },
            { title: 'memory', align: 'right', text: ({ memory }) => formatBytes(memory) },
            { title: 'shards done', align: 'right', text: ({ shardsDone }) => formatCount(shardsDone) },
            { title: 'version', text: ({ version, engine }) => `${version} (engine ${engine})` },
            {
              title: 'plug-ins',
              text: ({ plugins }) => <span class="wrapped">{Object.keys(plugins).join(', ') || 'none'}</span>,
            },
          ]}
        />
      )}
    </>
  );
}
