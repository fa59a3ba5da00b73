// What the user wants to know, and every setting that applies to it.
import type { JSX } from 'preact';
import { nameOf } from '@cachesweep/findings';
import {
  MACHINE_SETTINGS,
  programOf,
  SECTIONS,
  SETTINGS,
  type PolicyInfo,
  type Setting,
  type Situation,
} from '@cachesweep/model';
import { Switch } from '../parts/controls';
import { useStore } from '../parts/store';
import { DeclaredField } from './declared-field';
import { ask, changeDraft, QUESTIONS, type Draft } from './draft';
import { files } from './files';

const DECLARED = SETTINGS as Record<string, Setting>;

const type = (name: string, text: string): void =>
  changeDraft(({ settings }) => ({ settings: { ...settings, [name]: text } }));

/** One that has a text is always shown, so that nothing unseen is sent. */
export function shownSettings({ question, settings }: Draft): string[] {
  const situation: Situation = {
    isMachine: question === 'paging',
    typed: (name) => settings[name]?.trim() ?? '',
  };
  const asked: readonly string[] = QUESTIONS[question].asks;
  return Object.keys(DECLARED).filter(
    (name) =>
      asked.includes(name) || settings[name] || !DECLARED[name].applies || DECLARED[name].applies(situation),
  );
}

interface QuestionProps {
  readonly draft: Draft;
  readonly policies: readonly PolicyInfo[];
  problemOf(field: string): string | undefined;
}

export function Question({ draft, policies, problemOf }: QuestionProps): JSX.Element {
  const { question, settings, machine, traces, areProcesses = false } = draft;
  const asked: readonly string[] = [...QUESTIONS[question].asks, 'name'];
  const traceCount = traces.length + useStore(files).length;
  const others = shownSettings(draft).filter((name) => !asked.includes(name));
  const fieldOf = (name: string): JSX.Element => (
    <DeclaredField
      key={name}
      field={DECLARED[name]}
      text={settings[name]}
      problem={problemOf(name)}
      onInput={(text) => type(name, text)}
    />
  );
  return (
    <section>
      <h2 id="question">What do you want to know?</h2>
      <div role="radiogroup" aria-labelledby="question" class="questions">
        {Object.entries(QUESTIONS).map(([name, { label }]) => (
          <label>
            <input
              type="radio"
              name="question"
              checked={name === question}
              onChange={() => ask(name as Draft['question'])}
            />
            {label}
          </label>
        ))}
      </div>
      <div class="fields">{asked.map(fieldOf)}</div>
      <PolicyList {...{ draft, policies }} />
      {question === 'paging' && (
        <fieldset>
          <legend>The machine. A list of values is swept.</legend>
          {traceCount > 1 && (
            <Switch
              label="Run the traces together, each as a process"
              isOn={areProcesses}
              onSwitch={(isOn) => changeDraft(() => ({ areProcesses: isOn }))}
            />
          )}
          <div class="fields">
            {Object.entries(MACHINE_SETTINGS).map(([name, field]) => (
              <DeclaredField
                field={field}
                text={machine[name]}
                problem={problemOf(`machine.${name}`)}
                onInput={(text) =>
                  changeDraft((earlier) => ({ machine: { ...earlier.machine, [name]: text } }))
                }
              />
            ))}
          </div>
        </fieldset>
      )}
      {Object.entries(SECTIONS).map(([section, title]) => {
        const names = others.filter((name) => DECLARED[name].section === section);
        const given = names.filter((name) => settings[name]).map((name) => DECLARED[name].label);
        return (
          names.length > 0 && (
            <details key={section}>
              <summary>
                {title}
                <span class="quiet">
                  :{' '}
                  {given.length > 0 ? (
                    <b>{given.join(', ')}</b>
                  ) : (
                    `${names
                      .slice(0, 4)
                      .map((name) => DECLARED[name].label)
                      .join(', ')}…`
                  )}
                </span>
                {names.some((name) => problemOf(name)) && <span class="problem">has a mistake</span>}
              </summary>
              <div class="fields">{names.map(fieldOf)}</div>
            </details>
          )
        );
      })}
    </section>
  );
}

function PolicyList({
  draft: { question, settings },
  policies,
}: Omit<QuestionProps, 'problemOf'>): JSX.Element | null {
  const typed = (settings.policies ?? '').split(/[,;]/).flatMap((item) => item.trim() || []);
  const served = policies.filter(({ name, isPlugin }) => !isPlugin && programOf(name) === question);
  const offered =
    served.length > 0
      ? served
      : policies.filter(({ isStandalone }) => question !== 'paging' || !isStandalone);
  if (served.length === 1) return null;
  const switchPolicy = (name: string, isOn: boolean): void =>
    type('policies', (isOn ? [...typed, name] : typed.filter((one) => nameOf(one) !== name)).join(', '));
  return (
    <>
      <small class="quiet">
        Where policies or sizes are left empty, some that suit the trace are chosen.
      </small>
      <details open={served.length > 0 || undefined}>
        <summary>Pick from {offered.length} policies</summary>
        <div class="choices">
          {offered.map(({ name, description }) => (
            <Switch
              label={name}
              title={description}
              isOn={typed.map(nameOf).includes(name)}
              onSwitch={(isOn) => switchPolicy(name, isOn)}
            />
          ))}
        </div>
      </details>
    </>
  );
}
