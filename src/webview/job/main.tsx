import { render, type ComponentChildren } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FromJobForm, JobFields, JobFormStart, ToJobForm } from '../../pages/job-form';
import { cleanups, type Cleanup } from '../../protocol/run-states';
import { connectToHost } from '../shared/host';
import './job.css';

type Preview = Extract<ToJobForm, { type: 'preview' }>;
type TextField = Exclude<keyof JobFields, 'work' | 'cleanup'>;

const { tellHost, saved, save } = connectToHost<FromJobForm, { fields: JobFields }>();

const cleanupLabels: Record<Cleanup, string> = {
  keep: 'Keep it',
  'remove-unchanged': 'Remove it if nothing changed',
  remove: 'Remove it, and save its work for "Restore Agent"',
};

function Page() {
  const [start, setStart] = useState<JobFormStart>();
  const [preview, setPreview] = useState<Preview>();
  const [problem, setProblem] = useState<string>();
  useEffect(() => {
    window.addEventListener('message', ({ data }: MessageEvent<ToJobForm>) => {
      if (data.type === 'start') setStart(data);
      else if (data.type === 'preview') setPreview(data);
      else setProblem(data.problem);
    });
    tellHost({ type: 'ready' });
  }, []);
  return (
    <main>
      {start && (
        <Form start={start} preview={preview} onEdit={() => setProblem(undefined)}>
          <p class="problem" role="alert">
            {problem}
          </p>
        </Form>
      )}
      {!start && <p class="problem">{problem}</p>}
    </main>
  );
}

interface FormProps {
  start: JobFormStart;
  preview: Preview | undefined;
  onEdit: () => void;
  children: ComponentChildren;
}

function Form({ start, preview, onEdit, children }: FormProps) {
  const [fields, setFields] = useState(saved().fields ?? start.fields);
  const { cron, timezone, work } = fields;
  useEffect(() => tellHost({ type: 'preview', cron, timezone }), [cron, timezone]);
  const change = (changes: Partial<JobFields>) => {
    setFields({ ...fields, ...changes });
    save({ fields: { ...fields, ...changes } });
    onEdit();
  };
  const input = (name: TextField, label: string, { hint = '', options = [] as string[] } = {}) => (
    <label>
      {label}
      <input
        name={name}
        value={fields[name]}
        placeholder={hint}
        required={hint === ''}
        spellcheck={false}
        list={`${name}-options`}
        onInput={({ currentTarget }) => change({ [name]: currentTarget.value })}
      />
      <datalist id={`${name}-options`}>
        {options.map((option) => (
          <option key={option} value={option} />
        ))}
      </datalist>
    </label>
  );
  const submit = (event: Event) => {
    event.preventDefault();
    tellHost({ type: 'save', fields });
  };

  return (
    <form onSubmit={submit}>
      <h1>{start.title}</h1>
      {input('name', 'Name')}
      <div class="pair">
        {input('cron', 'Schedule: minute, hour, day, month, weekday')}
        {input('timezone', 'Time zone', { options: Intl.supportedValuesOf('timeZone') })}
      </div>
      <output aria-label="Next times" class={preview?.problem === undefined ? 'times' : 'times problem'}>
        {preview?.problem ?? preview?.times.map((time) => <span key={time}>{time}</span>)}
      </output>
      <div class="pair">
        {input('repo', 'Repository')}
        {input('base', 'Base branch', { hint: 'What is checked out then' })}
      </div>
      <div role="radiogroup" aria-label="What it does" class="choices">
        {(['prompt', 'plan'] as const).map((kind) => (
          <label key={kind}>
            <input type="radio" name="work" checked={work === kind} onChange={() => change({ work: kind })} />
            {kind === 'prompt' ? 'Give one agent a prompt' : 'Run a plan'}
          </label>
        ))}
      </div>
      {work === 'plan' ? (
        input('plan', 'Plan file', { options: start.plans })
      ) : (
        <label>
          Prompt
          <textarea
            rows={5}
            required
            value={fields.prompt}
            onInput={({ currentTarget }) => change({ prompt: currentTarget.value })}
          />
        </label>
      )}
      <div class="pair">
        {input('backend', 'Backend, with any flags', { hint: start.backends[0] ?? 'claude', options: start.backends })}
        {input('duration', 'Maximum duration')}
      </div>
      <label>
        After a run, its worktree
        <select
          value={fields.cleanup}
          onChange={({ currentTarget }) => change({ cleanup: currentTarget.value as Cleanup })}
        >
          {cleanups.map((cleanup) => (
            <option key={cleanup} value={cleanup}>
              {cleanupLabels[cleanup]}
            </option>
          ))}
        </select>
      </label>
      {children}
      <div class="choices">
        <button type="submit" class="primary">
          Save Job
        </button>
        <button type="button" class="secondary" onClick={() => tellHost({ type: 'cancel' })}>
          Cancel
        </button>
      </div>
    </form>
  );
}

render(<Page />, document.getElementById('root') ?? document.body);
