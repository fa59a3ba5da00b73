import type { JSX } from 'preact';
import { formatBytes, formatCount, formatDuration, formatPercent } from '@cachesweep/model';
import type { Analysis } from '@cachesweep/traces';
import type { Axis } from '../charts/axes';
import { Histogram } from '../charts/histogram';
import { LineChart } from '../charts/line-chart';
import { lookAt } from '../charts/looks';
import type { Point, Series } from '../charts/series';
import { Warnings } from '../parts/controls';
import { Table } from '../parts/table';

const counts = (label: string, isLog = false): Axis => ({ label, unit: 'count', isLog });
const line = (name: string, points: Point[], look = lookAt(1)): Series => ({ name, points, look });

function factsOf(analysis: Analysis): [string, string][] {
  const { popularity, spatialLocality, reuse, sizes } = analysis;
  const facts: [string, number | undefined, (value: number) => string][] = [
    ['requests', analysis.requests, formatCount],
    ['distinct keys', analysis.distinctKeys, formatCount],
    ['distinct bytes', analysis.distinctBytes, formatBytes],
    ['the size of every request', sizes?.min === sizes?.max ? sizes?.min : undefined, formatBytes],
    ['time covered', analysis.seconds, formatDuration],
    ['cold-miss floor', analysis.coldMissRatio, formatPercent],
    ['writes', analysis.writeRatio, formatPercent],
    ['keys requested only once', analysis.oneTimeRatio, formatPercent],
    ['Zipf slope', popularity.zipfAlpha, (alpha) => alpha.toFixed(2)],
    ['median reuse distance', reuse.median, formatCount],
    ['requests next to a recent key', spatialLocality?.nearRatio, formatPercent],
  ];
  return facts.flatMap(([name, value, format]) => (value === undefined ? [] : [[name, format(value)]]));
}

/** Below the shortest reuse distance, nothing hits. */
function lruHitRatios({ histogram }: Analysis['reuse']): Point[] {
  const below = histogram[0].from - 1;
  return [
    ...(below > 0 ? [{ x: below, y: 0 }] : []),
    ...histogram.map(({ to: x, lruHitRatio: y }) => ({ x, y })),
  ];
}

export function AnalysisView({ analysis }: { analysis: Analysis & { reading: string } }): JSX.Element {
  const { popularity, reuse, sizes, workingSet, ttls, groups, period } = analysis;
  const { color } = lookAt(1);
  return (
    <>
      <dl class="columns narrow">
        {factsOf(analysis).map(([name, value]) => (
          <div>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <Warnings texts={analysis.trace.warnings} />
      <div class="columns">
        <LineChart
          chart={{
            title: 'Popularity',
            x: counts('rank of a key', true),
            y: counts('requests', true),
            series: [
              line(
                'keys',
                popularity.ranks.map(({ rank, requests }) => ({ x: rank, y: requests })),
              ),
            ],
          }}
        />
        <LineChart
          chart={{
            title: 'Working set',
            x: counts('position (requests)'),
            y: counts('distinct keys'),
            series: [
              line(
                `in the last ${formatCount(workingSet.window)} requests`,
                workingSet.points.map(({ position: x, keys: y }) => ({ x, y })),
              ),
              line(
                'so far',
                workingSet.points.map(({ position: x, keysSoFar: y }) => ({ x, y })),
                lookAt(0),
              ),
            ],
          }}
        />
        {reuse.histogram.length > 0 && (
          <>
            <Histogram
              chart={{
                title: 'Reuse distances',
                x: counts('distance (objects)', true),
                counted: 'requests',
                color,
                bins: reuse.histogram,
              }}
            />
            <LineChart
              chart={{
                title: 'What lru would hit',
                x: counts('cache size (objects)', true),
                y: { label: 'hit ratio', unit: 'ratio' },
                series: [line('lru', lruHitRatios(reuse))],
                limit: { name: 'only cold misses', y: 1 - analysis.coldMissRatio },
              }}
            />
          </>
        )}
        {sizes && sizes.min < sizes.max && (
          <Histogram
            chart={{
              title: 'Sizes',
              x: { label: 'size', unit: 'bytes', isLog: true },
              counted: 'requests',
              color,
              bins: sizes.histogram,
            }}
          />
        )}
      </div>
      <h2>The most popular keys</h2>
      <Table
        label="The most popular keys"
        items={popularity.topKeys}
        columns={[
          { title: 'key', text: ({ key }) => key },
          { title: 'requests', align: 'right', text: ({ requests }) => formatCount(requests) },
        ]}
      />
      {ttls && (
        <>
          <h2>The commonest TTLs</h2>
          <Table
            label="TTLs"
            items={ttls.common}
            columns={[
              { title: 'TTL', text: ({ seconds }) => (seconds ? formatDuration(seconds) : 'none') },
              { title: ttls.of, align: 'right', text: ({ count }) => formatCount(count) },
              { title: 'share', align: 'right', text: ({ share }) => formatPercent(share) },
            ]}
          />
        </>
      )}
      {groups && (
        <>
          <h2>The largest of {formatCount(groups.count)} groups</h2>
          <Table
            label="Groups"
            items={groups.largest}
            columns={[
              { title: 'group', text: ({ name }) => name },
              { title: 'requests', align: 'right', text: ({ requests }) => formatCount(requests) },
              { title: 'keys', align: 'right', text: ({ keys }) => formatCount(keys) },
            ]}
          />
        </>
      )}
      <h2>How it was read</h2>
      <p>{analysis.reading}</p>
      {analysis.trace.lookAside && (
        <p>It is taken as look-aside: only reads are requests, and a key's size comes from its writes.</p>
      )}
      {period && (
        <p>
          It runs from {period.from} to {period.to}.
        </p>
      )}
    </>
  );
}
