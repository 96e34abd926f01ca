export interface Named {
  id: string;
  name: string;
}

export interface Addressed {
  /** Undefined if the text names nobody. */
  to: 'all' | string[] | undefined;
  text: string;
}

export interface Completion {
  label: string;
  /** The whole text before the caret, once it is accepted. */
  text: string;
}

/** Only mentions at the very start say who a message is for. Any other "@" is the agent's to read. */
export function readMentions(draft: string, agents: Named[]): Addressed {
  // The longest first, since a name may hold spaces.
  const known = [{ id: 'all', name: 'all' }, ...agents].sort((a, b) => b.name.length - a.name.length);
  const ids = new Set<string>();
  let text = draft;
  for (;;) {
    const rest = text.trimStart();
    const named = known.find(
      ({ name }) => rest.startsWith(`@${name}`) && /^[,:]?(?:\s|$)/.test(rest.slice(name.length + 1)),
    );
    if (!named) break;
    ids.add(named.id);
    text = rest.slice(named.name.length + 1).replace(/^[,:]?[ \t]*\n?/, '');
  }
  return { to: ids.has('all') ? 'all' : ids.size > 0 ? [...ids] : undefined, text };
}

export function completionsFor(beforeCaret: string, agents: Named[], commands: string[]): Completion[] {
  const typed = readMentions(`${beforeCaret}\0`, agents).text.slice(0, -1);
  const start = beforeCaret.slice(0, beforeCaret.length - typed.length);
  const words = [
    ...[...agents.map(({ name }) => name), 'all'].map((name) => `@${name}`),
    ...(start === '' ? commands.map((name) => `/${name}`) : []),
  ];
  if (typed === '' || commands.includes(typed.replace(/^\//, ''))) return [];
  return words
    .filter((word) => word.toLowerCase().startsWith(typed.toLowerCase()))
    .map((label) => ({ label, text: `${start}${label} ` }));
}
