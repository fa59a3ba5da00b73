import type { MachineExplanation, MachineStep, ShownEvent, ShownPage } from '@cachesweep/engine';
import type { Origin, PagingCounts } from '@cachesweep/mmu';
import { formatMachine } from '@cachesweep/model';
import { formatCountOf, formatPercent, formatTime, printable } from '@cachesweep/report';
import { inColumns } from './columns';

const TITLES = ['#', 'time', 'process', 'request', 'TLB', 'result', 'what follows'];
const ORIGINS: Record<Origin, string> = {
  file: 'from its file',
  swap: 'from swap',
  zeros: 'as zeros',
  pool: 'back from the free pool',
  cluster: 'back from the write cluster',
};

const timeOf = (nanoseconds: number): string => formatTime(nanoseconds, 6);

export function* machineText(
  explanation: MachineExplanation & { readonly trace: string },
  isQuiz: boolean,
): Generator<string> {
  const { trace, policy, size, machine, steps, totals } = explanation;
  const settings = formatMachine(machine) && ` (${formatMachine(machine)})`;
  yield `${printable(`${policy} with ${formatCountOf(size, 'frame')}${settings}, on ${trace}`)}\n\n`;
  yield* inColumns(TITLES, steps, (step) => {
    const { number, timeNs, process, op, address, page, tlb = '-', result, frame, events } = step;
    const request = `${op} ${address ? `${address}… → ` : ''}page ${page}`;
    if (isQuiz) return [String(number), '?', String(process), request, '?', '?', '?'];
    const follows = events.map((event) => eventText(event, step)).join('; ');
    return [
      String(number),
      timeOf(timeNs),
      String(process),
      request,
      tlb,
      frame === undefined ? result : `hit in frame ${frame}`,
      follows,
    ];
  });
  const counts = totals();
  const ending = counts ? totalsText(counts) : 'The run goes on; --from and --count show more of it.';
  yield `\n${isQuiz ? 'Run it again without --quiz for the answers.' : ending}\n`;
}

function eventText(event: ShownEvent, step: MachineStep): string {
  const name = ({ process, page }: ShownPage): string =>
    process === step.process ? page : `${page} of process ${process}`;
  switch (event.type) {
    case 'load':
      return `${event.isAhead ? 'prefetch' : 'load'} ${name(event)} into frame ${event.frame} ${ORIGINS[event.from]}`;
    case 'evict':
      return `evict ${name(event)} from frame ${event.frame} (${event.isDirty ? 'dirty' : event.mustBeWritten ? 'not in swap yet' : 'clean'})`;
    case 'slot':
      return `${name(event)} gets swap slot ${event.slot}`;
    case 'read':
      return `the device reads ${formatCountOf(event.count, 'page')} until ${timeOf(event.endNs)}`;
    case 'write':
      return `the device writes ${event.pages.map(name).join(', ')} until ${timeOf(event.endNs)}`;
    case 'share':
      return `process ${event.process} may have ${formatCountOf(event.frames, 'frame')}`;
    case 'kill':
      return `process ${event.process} is killed, ${event.reason === 'swap' ? 'since swap is full' : 'to end the overload'}`;
    default:
      return `process ${event.process} ${{ suspend: 'is suspended', resume: 'resumes', end: 'ends' }[event.type]}`;
  }
}

function totalsText({ requests, misses, pageIns, writeBacks, elapsedNs, busyNs }: PagingCounts): string {
  const counts = [
    formatCountOf(requests - misses, 'hit'),
    formatCountOf(misses, 'fault'),
    formatCountOf(pageIns, 'page-in'),
    formatCountOf(writeBacks, 'write-back'),
  ];
  return `${counts.join(', ')}. It took ${formatTime(elapsedNs)}, with the CPU busy for ${formatPercent(busyNs / elapsedNs || 0)} of it.`;
}
