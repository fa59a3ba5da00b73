import { describeReading, loadAnalyzer, type Analysis, type PackedTrace } from '@cachesweep/traces';
import type { AnalyzeFlags } from './flags';
import { checkReportPath, writeReport } from '../report';
import { withOneTrace } from '../trace-input';
import { analysisText } from './analysis-text';
import { withScratchStore } from './scratch';
import { untilInterrupted } from '../interrupt';
import { warn } from '../terminal';
import { show } from '../show';

export async function analyze(paths: string[], flags: AnalyzeFlags): Promise<void> {
  if (flags.report !== undefined) checkReportPath(flags.report, paths);
  const analysis = await withOneTrace(paths, flags, (trace, name) => analysisOf(trace, name, flags));
  if (flags.report !== undefined) {
    const json = JSON.stringify({ ...analysis, reading: describeReading(analysis.trace) });
    await writeReport(flags.report, 'analysis', [json]);
  }
  await show(analysis, flags, analysisText);
}

async function analysisOf(trace: PackedTrace, name: string, { mode }: AnalyzeFlags): Promise<Analysis> {
  const analyzer = await loadAnalyzer();
  const { isLookAsideLog, requests, writes, warnings = [] } = trace.info;
  const isLookAside = mode === undefined ? isLookAsideLog && requests > writes : mode === 'look-aside';
  if (!isLookAside) return analyzer.analyze(trace, name);
  const tidied = await untilInterrupted(() =>
    withScratchStore((scratch) => analyzer.tidied(trace, name, scratch)),
  );
  try {
    for (const warning of tidied.info.warnings?.slice(warnings.length) ?? [])
      warn(`warning: ${name}: ${warning}`);
    return analyzer.analyze(tidied, name, trace);
  } finally {
    tidied.close();
  }
}
