import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { describe, expect, test } from 'vitest';
import { MEASURES } from '@cachesweep/model';
import { render, renderOutput } from '@cachesweep/report';
import { curve, resultOf, row } from '../../../testing/rows';

async function textOf(result, output, options) {
  let text = '';
  for await (const piece of render(result, output, options)) text += piece;
  return text;
}

const linesOf = async (...args) => (await textOf(...args)).trimEnd().split('\n');
const headerOf = async (spec, trace) =>
  (await linesOf(resultOf([row('lru', 5, 1)], { spec, trace }), 'csv'))[0];

describe('CSV', () => {
  const COUNTS = 'requests,hits,misses,coldMisses,evictions,writeBacks';
  const RATIOS = 'hitRatio,missRatio,warmHitRatio';

  // Each header is the one that the first release printed.
  test.each([
    [
      { policies: ['s3fifo:small=0.2', 'opt', 'random'], sizes: ['50%'], trials: 3, target: '10%' },
      {},
      `trace,policy,size,unit,share,target,${COUNTS},${RATIOS},amatNs,optMisses,targetReached,monotone,trials.count,trials.mean,trials.stdDev,trials.min,trials.max,trials.ci95,trials.histogram,error`,
      ',parameters.small',
    ],
    [
      { policies: ['lru', 'opt'] },
      { bytes: 9, writes: 1 },
      `trace,policy,size,unit,${COUNTS},dirtyAtEnd,${RATIOS},bytes,missBytes,byteMissRatio,amatNs,optMisses,heuristic,error`,
      '',
    ],
    [
      { policies: ['opt'], machine: { tlb: [1, 2] } },
      {},
      `trace,policy,size,unit,machine.tlb,${COUNTS},dirtyAtEnd,${RATIOS},amatNs,pageIns,writeOps,prefetched,prefetchHits,tlbMisses,bytesWritten,elapsedNs,utilization,thrashingRatio,killed,optMisses,processes,error`,
      ',readOps,suspensions,meanFrames',
    ],
    [
      { ways: 2 },
      {},
      `trace,policy,size,unit,${COUNTS},${RATIOS},amatNs,capacityMisses,conflictMisses,error`,
      '',
    ],
    [
      { policies: ['lru', 'opt'] },
      { bytes: 9, writes: 1, mode: 'look-aside' },
      `trace,policy,size,unit,${COUNTS},dirtyAtEnd,${RATIOS},bytes,missBytes,byteMissRatio,amatNs,optMisses,heuristic,error`,
      ',bytesWritten,writes,expiredMisses,bytesWrittenPerDay',
    ],
  ])('keeps the released columns in their places: %j %j', async (spec, trace, released, appended) => {
    expect(await headerOf(spec, trace)).toBe(released + appended);
  });

  test('has a column for every measure and every other field', async () => {
    const settings = {
      ttl: '1m',
      admit: 'nth',
      front: [],
      every: 9,
      by: true,
      sample: '1%',
      prices: {},
      ways: 2,
      machine: {},
    };
    const header = await headerOf(
      { policies: ['nginx:uses=2'], ...settings },
      { bytes: 9, mode: 'look-aside' },
    );
    const others = [
      'ttl',
      'admit',
      'front',
      'parameters.uses',
      'estimate.missRatioLow',
      'tiers',
      'timeline',
      'groups',
    ];
    expect(header.split(',')).toEqual(expect.arrayContaining([...Object.keys(MEASURES), ...others]));
  });

  test('keeps text from being a formula, and finds a parameter in any letter case', async () => {
    const result = resultOf(
      [row('x:logFactor=5', 5, 2500, { trace: '=1+"a",b', parameters: { logFactor: 5 } })],
      { spec: { policies: ['x:LOGFACTOR=5'] } },
    );
    expect((await linesOf(result, 'csv'))[1]).toBe(
      `"'=1+""a"",b",x:logFactor=5,5,objects,10000,7500,2500,100,50,0,0.75,0.25,,1,,5`,
    );
  });

  test('gives a line for each window, and one for a row that failed', async () => {
    const timeline = [
      { start: 0, requests: 6000, misses: 900 },
      { start: 60, requests: 4000, misses: 100 },
    ];
    const failed = { trace: 'web', policy: 'arc', size: 5, unit: 'objects', ttl: '1m', error: 'No room.' };
    const result = resultOf([row('lru', 5, 1000, { ttl: '1m', timeline }), failed], {
      spec: { ttl: '1m', every: '1m' },
    });
    expect(await linesOf(result, 'csv', { per: 'window' })).toEqual([
      'trace,policy,size,unit,ttl,window.start,window.requests,window.misses,window.expiredMisses,error',
      'web,lru,5,objects,1m,0,6000,900,,',
      'web,lru,5,objects,1m,60,4000,100,,',
      'web,arc,5,objects,1m,,,,,No room.',
    ]);
    await expect(textOf(result, 'csv', { per: 'tier' })).rejects.toThrow('needs a sweep with front');
  });
});

test('Parquet reads back with its types and its record, across row groups', async () => {
  const rows = Array.from({ length: 20_003 }, (_, at) =>
    row('lru', at + 1, at % 7, { trace: '=é"', target: 0.5, targetReached: at % 2 === 0 }),
  );
  const pieces = [];
  for await (const piece of renderOutput(
    resultOf(rows, { spec: { sizes: ['1..20003'], target: 0.5 } }),
    'parquet',
  ))
    pieces.push(piece);
  const file = await new Blob(pieces).arrayBuffer();
  const read = await parquetReadObjects({
    file,
    columns: ['trace', 'size', 'misses', 'targetReached', 'error'],
  });
  expect([read.length, pieces.length]).toEqual([20_003, 2]);
  expect([read[1], read[20_002]]).toEqual([
    { trace: '=é"', size: 2, misses: 1, targetReached: false, error: null },
    { trace: '=é"', size: 20_003, misses: 3, targetReached: true, error: null },
  ]);
  expect(JSON.parse(parquetMetadata(file).key_value_metadata[0].value).run.version).toBe('9.9.9');
});

describe('documents', () => {
  const pair = (trace) => [row('fifo', 50, 2000, { trace }), row('arc', 50, 1000, { trace })];
  const odd = resultOf([...pair('a|b *c* <i>_d_ [e](f)\n# g'), ...pair('[1] 5% $x_y^2 & {\\z}~')], {
    spec: { name: 'two\nlines' },
  });

  test('in Markdown have the gains and the rows, with names as text', async () => {
    expect(await linesOf(odd, 'markdown')).toEqual(
      expect.arrayContaining([
        '# two\\\\u000alines',
        '| 50 | 50.0% |',
        '| trace | size | fifo | arc |',
        '| a\\|b \\*c\\* \\<i\\>\\_d\\_ \\[e\\](f)\\\\u000a\\# g | 50 | 20.00% | **10.00%** |',
        '| \\[1\\] 5% \\$x_y^2 \\& {\\\\z}\\~ | 50 | 20.00% | **10.00%** |',
      ]),
    );
  });

  test('in LaTeX likewise, and no name ends a comment', async () => {
    const lines = await linesOf(odd, 'latex');
    expect(lines).toContain(
      '{[}1{]} 5\\% \\$x\\_y\\textasciicircum{}2 \\& \\{\\textbackslash{}z\\}\\textasciitilde{} & 50 & 20.00\\% & \\textbf{10.00\\%} \\\\',
    );
    expect(lines.filter((line) => !/^(%|\\|$)|\\\\$/.test(line))).toEqual([]);
  });

  test('in LaTeX break a long table into pages', async () => {
    const rows = Array.from({ length: 90 }, (_, at) => row('lru', at + 1, 5000 - at));
    const text = await textOf(resultOf(rows), 'latex');
    expect([text.match(/\\begin\{table\}/g).length, text.match(/^\d+ & .*\\\\$/gm).length]).toEqual([3, 90]);
  });
});

describe.each(['table', 'markdown', 'latex'])('%s', (output) => {
  test('shows no size for a target that is out of reach', async () => {
    const text = await textOf(
      resultOf([row('lru', 777_777, 3000, { target: 0.9, targetReached: false })]),
      output,
    );
    expect(text).toMatch(/lru[ |&]+out of reach[ |&]+at most 70\.00/);
    expect(text.replace(/"sizes.*/, '')).not.toMatch(/777/);
  });

  test('marks an estimate, with the wider side of its interval', async () => {
    const estimate = { rate: 0.01, missRatioLow: 0.49, missRatioHigh: 0.52 };
    expect(await textOf(resultOf([row('lru', 50, 5000, { estimate })]), output)).toMatch(
      /(~|tilde\{\})50\.0\\?% (±|\$\\pm\$)2\.0/,
    );
  });

  test('gives each variant a line of its own', async () => {
    const sizes = (misses) => Object.fromEntries([10, 20, 30, 40, 50].map((size) => [size, misses - size]));
    const rows = ['fifo', 'lru'].flatMap((policy, at) =>
      ['all', 'nth'].flatMap((admit, rule) =>
        curve(policy, sizes(5010 - 1000 * at - 2000 * rule), { admit }),
      ),
    );
    const plain = (await textOf(resultOf(rows), output)).replace(/\\textbf|[|&\\{}*]/g, '');
    expect(plain).toMatch(/10 +all +50\.00% +40\.00%/);
    expect(plain).toMatch(/10 +nth +30\.00% +20\.00%/);
  });
});

describe('the terminal', () => {
  test('starts with the answer, and leaves blank what bound has not', async () => {
    const rows = ['lru', 'arc', 'bound'].map((policy, at) =>
      row(policy, 50, 3000 - 1000 * at, { evictions: at < 2 ? 4321 : 0 }),
    );
    const lines = await linesOf(resultOf(rows), 'table');
    expect(lines.slice(0, 2)).toEqual(['Findings', expect.stringContaining('arc misses least, bound aside')]);
    expect(lines.slice(-2)).toEqual([
      expect.stringMatching(/^arc .* 4,321$/),
      expect.stringMatching(/^bound .* 1 ns$/),
    ]);
  });

  test('shows the tiers, groups and windows of the best row', async () => {
    const parts = (misses) => ({
      tiers: [
        { policy: 'lru', size: 5, unit: 'objects', requests: 10_000, misses: 8000 },
        { policy: 'arc', size: 50, unit: 'objects', requests: 8000, misses },
      ],
      groups: [{ name: 'a\u001b[2J', requests: 10_000, misses }],
      timeline: [
        { start: 0, requests: 5000, misses },
        { start: 5000, requests: 5000, misses: 0 },
      ],
    });
    const text = await textOf(
      resultOf([row('fifo', 50, 4000, parts(4000)), row('arc', 50, 2000, parts(2000))], {
        spec: { every: 5000 },
      }),
      'table',
    );
    expect(text).toMatch(/^arc 50 +8,000 +2,000 +75\.00%$/m);
    expect(text).toMatch(/^a\\u001b\[2J +10,000 +2,000 +80\.00%$/m);
    expect(text).toMatch(/^request 5,000 +5,000 +0 +100\.00%$/m);
  });

  test('stays short and narrow, whatever the sweep', async () => {
    const rows = ['lru', 'fifo'].flatMap((policy) =>
      Array.from({ length: 20_000 }, (_, at) => row(policy, at + 1, 9000 - at / 4)),
    );
    const lines = await linesOf(resultOf(rows, { spec: { sizes: ['1..20000'] } }), 'table', { width: 60 });
    expect([lines.length < 200, Math.max(...lines.map((line) => line.length)) <= 60]).toEqual([true, true]);
  });
});

test('the gains mark as highest no cell that the findings would not rank', async () => {
  const gainsOf = async (...cells) => {
    const rows = ['a', 'b'].flatMap((trace) =>
      cells.map(([policy, misses, more]) => row(policy, 1000, misses, { trace, unit: 'bytes', ...more })),
    );
    return (await linesOf(resultOf(rows), 'markdown')).find((line) => line.startsWith('| 1 kB'));
  };
  const over = { peakBytes: 9000 };
  expect(await gainsOf(['fifo', 1000], ['lru', 900], ['arc', 800], ['nginx', 100, over])).toBe(
    '| 1 kB | 10.0% | **20.0%** | ‡90.0% |',
  );
  expect(await gainsOf(['fifo', 1000], ['nginx:uses=1', 100, over], ['nginx:uses=2', 200, over])).toBe(
    '| 1 kB | ‡90.0% | ‡80.0% |',
  );
  const failing = ['volatile-lru', 100, { refusedWrites: 5 }];
  expect(await gainsOf(['allkeys-random', 1000], ['allkeys-lru', 900], ['allkeys-lfu', 800], failing)).toBe(
    '| 1 kB | 10.0% | **20.0%** | ‡90.0% |',
  );
});
