// Sessions, tabs and panes in memory. They have none of Zellij's quirks, which the zellij tier tests on the real one.
import { EventEmitter } from 'node:events';
import { RzError } from '../../../src/protocol/errors';
import { newId } from '../../../src/protocol/names';

const USUAL_SIZE = { x: 0, y: 0, rows: 50, columns: 200 };

/** They outlast a hub, as Zellij does. */
export class MemoryPanes {
  sessions = [];
  /** The keys of the writes that were made, and not yet forgotten. */
  receipts = new Set();
  /** Those who are attached, such as `{ id: 1, focus: 'terminal_0' }`. */
  people = [];

  /** `startProgram` gives what runs in a new pane: it takes input, and shows a screen. */
  constructor(startProgram) {
    this.startProgram = startProgram;
  }

  all() {
    return this.sessions.flatMap(({ panes }) => panes);
  }

  session(name) {
    const session = this.sessions.find((other) => other.name === name);
    if (!session) throw new RzError('unknown-session', `The session "${name}" has ended.`);
    return session;
  }

  find({ session, pane }) {
    return this.session(session).panes.find(({ id }) => id === pane);
  }

  startSession({ name, cwd }) {
    this.sessions.push({ name, instance: newId(), startedAt: 0, panes: [], opened: 0 });
    this.open(name, { name: 'Tab #1', cwd });
  }

  killSession(name) {
    for (const pane of this.session(name).panes) this.close({ session: name, pane: pane.id });
  }

  /** With no command, it holds a shell. */
  open(sessionName, { name, cwd, command }, beside) {
    const session = this.session(sessionName);
    const id = session.opened++;
    const neighbour = beside && this.find({ session: sessionName, pane: beside.pane });
    const line = command?.join(' ');
    const pane = {
      id,
      title: line ?? 'bash',
      tab: neighbour?.tab ?? name,
      tabId: neighbour?.tabId ?? id,
      openedWith: line,
      foreground: line ?? 'bash',
      cwd,
      state: 'running',
      isFloating: false,
      isHidden: false,
      box: { ...USUAL_SIZE },
    };
    session.panes.push(pane);
    pane.program = this.startProgram(pane, command);
    return pane;
  }

  close(address) {
    const session = this.session(address.session);
    const pane = this.find(address);
    if (pane) pane.program.hasEnded = true;
    session.panes = session.panes.filter((other) => other !== pane);
    if (session.panes.length === 0) this.sessions = this.sessions.filter((other) => other !== session);
  }

  write(address, input) {
    const pane = this.find(address);
    if (pane?.state === 'running') pane.program.take(input);
  }

  screen(address) {
    const pane = this.find(address);
    return `${pane?.program.lines().slice(-pane.box.rows).join('\n') ?? ''}\n`;
  }
}

/** One hub's way to the panes: as much of ZellijAccess and Zellij as the hub's rules use. */
export class MemoryZellij extends EventEmitter {
  state = { state: 'ready', version: '0.45.1', path: '/zellij-in-memory' };
  socketFolder = '/sockets-in-memory';
  hubVariables = {};
  isCutOff = false;

  constructor(panes) {
    super();
    // A hub that has been stopped does nothing more, and hears nothing more.
    const call =
      (act) =>
      async (...args) =>
        this.isCutOff ? new Promise(() => {}) : act(...args);
    const listed = ({ program: _, ...pane }) => structuredClone(pane);
    const inTab = (session, id) => panes.session(session).panes.filter(({ tabId }) => tabId === id);

    this.current = {
      panes: call((session) => panes.session(session).panes.map(listed)),
      type: call((address, keys) => panes.write(address, { keys })),
      paste: call((address, paste) => panes.write(address, { paste })),
      scrollback: call((address) => panes.find(address)?.program.lines().join('\n') ?? ''),
      clients: { people: call(() => panes.people) },
      sessions: {
        live: () => panes.sessions.map(({ name, instance, startedAt }) => ({ name, instance, startedAt })),
        saved: call(() => []),
        start: call((session) => panes.startSession(session)),
        kill: call((session) => panes.killSession(session)),
      },
      layout: {
        openCommand: call((session, program, place) => {
          const beside = place(panes.session(session).panes.map(listed));
          return { pane: listed(panes.open(session, program, beside)), hasOwnTab: !beside };
        }),
        closePane: call((address) => panes.close(address)),
        renameTab: call((session, id, name) => inTab(session, id).forEach((pane) => (pane.tab = name))),
      },
      route: {
        readScreen: call((address) => panes.screen(address)),
        glance: call(() => undefined),
        write: call((key, address, input) => {
          if (panes.receipts.has(key)) return 'written';
          panes.receipts.add(key);
          panes.write(address, input);
          return 'written';
        }),
        scrollsOnWrite: () => true,
        hasBegun: (key) => panes.receipts.has(key),
        forget: (key) => void (this.isCutOff || panes.receipts.delete(key)),
      },
    };
  }

  require() {
    return this.current;
  }

  async locateIfMissing() {}
}
