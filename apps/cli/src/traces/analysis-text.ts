import {
  bars,
  formatBytes,
  formatCount,
  formatCountOf,
  formatPercent,
  formatTime,
  lineChart,
  paragraph,
  table,
  type TextOptions,
} from '@cachesweep/report';
import type { Analysis, Bucket } from '@cachesweep/traces';

type Section = (analysis: Analysis, options: TextOptions) => string | undefined;

const formatDate = (iso: string): string => iso.slice(0, 19).replace('T', ' ');

const totals: Section = (analysis, options) => {
  const {
    requests,
    distinctKeys,
    bytes,
    distinctBytes,
    coldByteMissRatio,
    reads,
    writes,
    deletes,
    seconds,
    period,
  } = analysis;
  const withShare = (count: number): string =>
    `${formatCount(count)} (${formatPercent(count / (reads + writes))})`;
  const ofBytes = coldByteMissRatio === undefined ? '' : `, ${formatPercent(coldByteMissRatio)} of bytes`;
  const lines = {
    Requests: formatCount(requests) + (bytes === undefined ? '' : `, ${formatBytes(bytes)}`),
    'Distinct keys':
      formatCount(distinctKeys) + (distinctBytes === undefined ? '' : `, ${formatBytes(distinctBytes)}`),
    'Cold misses': `${formatPercent(analysis.coldMissRatio)} of requests${ofBytes}; no cache misses less`,
    'Requested once': `${formatCountOf(analysis.oneTimeKeys, 'key')} (${formatPercent(analysis.oneTimeRatio)})`,
    Reads: analysis.trace.hasOps && withShare(reads),
    Writes: analysis.trace.hasOps && withShare(writes),
    Deletes: deletes > 0 && formatCount(deletes),
    'Time span':
      seconds !== undefined &&
      formatTime(seconds * 1e9) +
        (period ? `, from ${formatDate(period.from)} to ${formatDate(period.to)} UTC` : ''),
  };
  const rows = Object.entries(lines).flatMap(([label, text]) => (text ? [[label, text]] : []));
  return table([{ title: 'Trace' }, { title: analysis.name, wrap: true }], rows, options);
};

const lookAside: Section = ({ trace }, options) =>
  trace.lookAside &&
  paragraph(
    `This is look-aside, as in a run: only reads are requests, with the sizes of their writes, and ${formatCountOf(trace.lookAside.refills, 'write')} ` +
      'that refilled a miss are left out. --mode read-through shows the log as it was written.',
    options,
  );

/** As `--ttl` takes it. */
function formatTtl(seconds: number): string {
  const [unit, length] = (
    [
      ['d', 86_400],
      ['h', 3600],
      ['m', 60],
    ] as const
  ).find(([, whole]) => seconds % whole === 0) ?? ['s', 1];
  return seconds === 0 ? 'none' : `${seconds / length}${unit}`;
}

const ttls: Section = ({ ttls }, options) => {
  if (!ttls) return undefined;
  const { of, shortest, longest, common } = ttls;
  const items = common.map(({ seconds, share }) => ({
    label: formatTtl(seconds),
    value: share,
    text: formatPercent(share),
  }));
  const others = 1 - common.reduce((sum, { share }) => sum + share, 0);
  if (others > 1e-9) items.push({ label: 'others', value: others, text: formatPercent(others) });
  const range = shortest === longest ? '' : `: from ${formatTtl(shortest)} to ${formatTtl(longest)}`;
  return paragraph(`TTLs, as shares of all ${of}${range}`, options) + bars(items, options);
};

const groups: Section = ({ groups, requests }, options) => {
  if (!groups) return undefined;
  const { count, largest } = groups;
  const hasSizes = largest[0].bytes !== undefined;
  const titles = ['requests', 'share', 'keys', ...(hasSizes ? ['bytes'] : [])];
  const columns = [
    { title: 'group', key: true },
    ...titles.map((title) => ({ title, align: 'right' as const })),
  ];
  const rows = largest.map((group) => [
    group.name || '(none)',
    formatCount(group.requests),
    formatPercent(group.requests / requests),
    formatCount(group.keys),
    ...(group.bytes === undefined ? [] : [formatBytes(group.bytes)]),
  ]);
  const shown = count > largest.length ? `the largest ${largest.length} of ` : '';
  return paragraph(`Groups: ${shown}${formatCount(count)}`, options) + table(columns, rows, options);
};

const popularity: Section = (
  { popularity: { zipfAlpha, zipfFit = 0, topShares, topKeys }, requests },
  options,
) => {
  const slope =
    zipfAlpha === undefined
      ? 'too few keys for a Zipf slope'
      : `Zipf slope ${zipfAlpha.toFixed(2)} (R² ${zipfFit.toFixed(2)})`;
  const shares = topShares.map(({ keys, requests: share }) => ({
    label: `top ${formatPercent(keys, 0)} of keys`,
    value: share,
    text: formatPercent(share),
  }));
  const keys = topKeys.slice(0, 5).map(({ key, requests: count }) => ({
    label: `key ${key}`,
    value: count / requests,
    text: formatPercent(count / requests),
  }));
  return (
    paragraph(`Popularity, as shares of all requests: ${slope}`, options) +
    bars([...keys, ...shares], options)
  );
};

const rangeOf = ({ from, to }: Bucket, format: (value: number) => string): string =>
  from === to ? format(to) : `≤ ${format(to)}`;

const sizes: Section = ({ sizes, requests }, options) => {
  if (!sizes) return undefined;
  const { min, mean, max, histogram } = sizes;
  if (min === max) return paragraph(`Sizes: every request has ${formatBytes(min)}`, options);
  const items = histogram.map((bucket) => ({
    label: rangeOf(bucket, formatBytes),
    value: bucket.count,
    text: formatPercent(bucket.count / requests),
  }));
  const title = `Sizes of requests: from ${formatBytes(min)} to ${formatBytes(max)}, mean ${formatBytes(Math.round(mean))}`;
  return paragraph(title, options) + bars(items, options);
};

const reuse: Section = ({ reuse: { median, histogram }, requests }, options) => {
  if (median === undefined) return paragraph('Reuse distances: no key is requested twice', options);
  const items = histogram.map((bucket) => ({
    label: rangeOf(bucket, formatCount),
    value: bucket.count,
    text: `${formatPercent(bucket.count / requests)}, LRU ${formatPercent(bucket.lruHitRatio).padStart(5)}`,
  }));
  const title = `Reuse distances, in keys, and LRU's hit ratio at that size: median ${formatCount(median)}`;
  return paragraph(title, options) + bars(items, options);
};

const spatialLocality: Section = ({ spatialLocality: locality }, options) =>
  locality &&
  paragraph(
    `Spatial locality: ${formatPercent(locality.nearRatio)} of requests are next to one of the last ${locality.window} ` +
      `keys, and ${formatPercent(locality.sequentialRatio)} come straight after the last`,
    options,
  );

const workingSet: Section = ({ workingSet: { window, points } }, options) => {
  if (points.length < 3) return undefined;
  const line = {
    name: 'working set',
    points: points.map(({ position, keys }): [number, number] => [position, keys]),
  };
  const chart = {
    x: { name: 'requests', format: formatCount },
    y: { name: 'keys', format: formatCount },
    lines: [line],
  };
  return (
    paragraph(`Working set: distinct keys in each ${formatCount(window)} requests`, options) +
    lineChart(chart, options)
  );
};

export function analysisText(analysis: Analysis, options: TextOptions): string {
  const sections = [totals, lookAside, ttls, groups, popularity, sizes, reuse, spatialLocality, workingSet];
  return sections.flatMap((section) => section(analysis, options) ?? []).join('\n');
}
