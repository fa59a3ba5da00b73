import { InputError, parseChoice, parseChoices, type Named } from '@cachesweep/base';
import { contendersOf } from '@cachesweep/model';
import {
  checkLaws,
  isOrder,
  type ContenderChoice,
  type PolicyChoice,
  type PolicyCosts,
} from '@cachesweep/policies';
import { paragraph, table, type Cell, type TextOptions } from '@cachesweep/report';
import { describeParameter } from './describe-parameter';
import type { OutputFlag } from './flags';
import { pluginsOf } from './plugins';
import { show } from './show';
import { EXIT_FAILED } from './terminal';

export interface PoliciesFlags extends OutputFlag {
  readonly plugin?: string[];
  readonly check?: boolean;
}

export async function policies(names: string[], flags: PoliciesFlags): Promise<void> {
  const plugins = await pluginsOf(flags);
  const known = contendersOf(plugins);
  const named = names.flatMap((name) => parseChoices(name, known, 'policy'));
  const checked = plugins.registry.filter(({ name }) => !flags.plugin || Object.hasOwn(plugins.hashes, name));
  const usual = flags.check ? checked : known;
  const chosen = named.length > 0 ? named : usual.map(({ name }) => parseChoice(name, known, 'policy'));
  if (flags.check) return check(chosen.map(asOrder), flags);
  // The JSON lists only what `--policies` takes, since a rule may have a policy's name.
  const rules = named.length > 0 ? [] : plugins.admissions;
  return show(
    chosen.map(factsOf),
    flags,
    (all, options) => factsText(all, options) + rulesText(rules, options),
  );
}

interface Facts extends Required<Named> {
  readonly source?: string;
  readonly costs?: PolicyCosts;
  readonly usesChance: boolean;
  readonly usesClock: boolean;
  /** False for a real server or a bound, which a machine or a tier in front cannot use. */
  readonly isOrder: boolean;
  readonly refusesBytes?: string;
}

function factsOf({ definition, values }: ContenderChoice): Facts {
  const { name, aliases = [], description, source, parameters = {} } = definition;
  const { usesChance = false, usesClock = false } = definition;
  const order = isOrder(definition) ? definition : undefined;
  return {
    ...{ name, aliases, description, source, parameters, costs: order?.costs, usesChance, usesClock },
    isOrder: order !== undefined,
    refusesBytes: order?.refusesBytes?.(values),
  };
}

function rowsOf(facts: Named & Partial<Facts>): Cell[][] {
  const { name, aliases = [], description = '', source, parameters = {}, costs, refusesBytes } = facts;
  return [
    [{ text: name, bold: true }, description],
    ...[
      aliases.length > 0 && `Also called ${aliases.join(', ')}.`,
      source && `From ${source}.`,
      costs && `State: ${costs.state}. A hit: ${costs.hit}. An eviction: ${costs.eviction}.`,
      facts.usesChance && 'It uses chance, so --trials repeats it.',
      facts.usesClock && 'It reads the clock, so it needs a trace with times, or --rate.',
      refusesBytes && `It takes no size in bytes: ${refusesBytes}.`,
    ].flatMap((note) => (note ? [['', note]] : [])),
    ...Object.entries(parameters).map(([name, parameter]) => [`  ${name}`, describeParameter(parameter)]),
  ];
}

const listOf = (title: string, all: readonly Named[], options: TextOptions): string =>
  table([{ title }, { title: 'what it does', wrap: true }], all.flatMap(rowsOf), options);

function factsText(all: readonly Facts[], options: TextOptions): string {
  const example = 'Write one as s3fifo:small=0.2:promote=1. small=0.05/0.1/0.2 is three policies.';
  return `${listOf('policy', all, options)}\n${paragraph(example, options)}`;
}

const rulesText = (rules: readonly Named[], options: TextOptions): string =>
  rules.length > 0 ? `\n${listOf('for --admit', rules, options)}` : '';

function asOrder({ definition, ...choice }: ContenderChoice): PolicyChoice {
  if (isOrder(definition)) return { definition, ...choice };
  throw new InputError(`${choice.label} is no eviction policy, so the laws do not apply to it.`);
}

function check(chosen: readonly PolicyChoice[], flags: PoliciesFlags): Promise<void> {
  if (chosen.length === 0) throw new InputError('These plug-ins have no eviction policy to check.');
  const results = chosen.flatMap((policy) =>
    checkLaws(policy).map((law) => ({ policy: policy.label, ...law })),
  );
  if (results.some(({ breach }) => breach)) process.exitCode = EXIT_FAILED;
  return show(results, flags, (all, options) => {
    const rows = all.map(({ policy, law, breach }) => [
      policy,
      breach ? 'BROKEN' : 'holds',
      breach ? `${law}. But ${breach}.` : `${law}.`,
    ]);
    return table([{ title: 'policy' }, { title: 'result' }, { title: 'law', wrap: true }], rows, options);
  });
}
