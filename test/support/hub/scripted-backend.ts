import { usualTyping } from '../../../src/hub/drivers/shared/backend';

export const RULE = '='.repeat(20);

/** The backend of the agents in scripted-agent.ts. `agentOf` finds one by its id. */
export const scriptedBackend = (agentOf) => ({
  id: 'scripted',
  name: 'Scripted agent',
  programs: ['scripted'],
  spawn: { cmd: ['scripted'], env: {} },
  screen: {
    input: { prompt: /^say> ?/, above: /^={20}$/, below: /^={20}$/ },
    footer_lines: 1,
    collapsed_paste: /\[\d+ characters\]/,
    working: /^busy$/m,
    idle: /^at rest$/m,
    dialog: /^Choose one$(?![^])/m,
    choices: { top: /^={20}$/, mark: '>' },
  },
  typing: { ...usualTyping, clear_keys: '\x15', commands: ['clear', 'compact'] },
  driver: {
    launch: ({ args, resume, last }) => ({
      args: [...args, ...options({ resume, model: last.model, mode: last.mode })],
    }),
    readHook: ({ happenings = [] }) => happenings,
    connect: (context) => linkTo(() => agentOf(context.agent.id), context),
    sources: {
      transcript: 'A turn that no hook tells of has no reply.',
      channel: 'Messages can only be typed.',
    },
    suspended: /^Suspended$(?![^])/m,
    resumes: true,
  },
});

const options = (values) => Object.entries(values).flatMap(([name, value]) => (value ? `--${name}=${value}` : []));

function linkTo(agent, { isOff }) {
  const has = (trait) => Boolean(agent()?.traits[trait]) && !isOff(trait);
  let reading;
  let read = 0;
  return {
    sourcesInUse: () => ['transcript', 'channel'].filter(has),
    poll() {
      if (reading !== agent()) read = 0;
      reading = agent();
      const records = reading?.records.slice(read) ?? [];
      read += records.length;
      return records.filter(({ source }) => !isOff(source));
    },
    ownKeys: () => agent()?.traits.ownKeys,
    prompter: () =>
      has('channel')
        ? { refusal: agent().traits.refusal, submit: async (text) => agent().takeFromChannel(text) }
        : undefined,
    answer: async (_, answers) => has('channel') && agent().decide(answers),
  };
}
