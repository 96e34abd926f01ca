/** Migration N is at index N - 1. Once released, an entry never changes: add another. */
export const migrations = [
  `
  CREATE TABLE sessions (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    instance TEXT NOT NULL
  ) STRICT;

  CREATE TABLE agents (
    id TEXT PRIMARY KEY,
    session_id TEXT NOT NULL REFERENCES sessions,
    name TEXT NOT NULL,
    life TEXT NOT NULL,
    details TEXT NOT NULL
  ) STRICT;

  CREATE TABLE messages (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    session_id TEXT NOT NULL REFERENCES sessions,
    ts INTEGER NOT NULL,
    sender TEXT NOT NULL,
    sender_name TEXT NOT NULL,
    recipient TEXT NOT NULL,
    recipient_name TEXT NOT NULL,
    ref TEXT,
    source TEXT NOT NULL,
    form TEXT NOT NULL,
    state TEXT NOT NULL,
    reason TEXT,
    step TEXT NOT NULL,
    attempt INTEGER NOT NULL,
    typed_into TEXT,
    unread INTEGER NOT NULL,
    kind TEXT NOT NULL
  ) STRICT;

  CREATE INDEX messages_by_session ON messages (session_id, seq);
  CREATE INDEX messages_by_sender ON messages (sender, seq);
  CREATE INDEX messages_by_recipient ON messages (recipient, seq);
  CREATE INDEX messages_by_ref ON messages (ref) WHERE ref IS NOT NULL;
  CREATE INDEX messages_pending ON messages (recipient, seq) WHERE state IN ('queued', 'held');
  CREATE INDEX messages_unread ON messages (sender) WHERE unread = 1;

  CREATE TABLE trusted_folders (
    folder TEXT NOT NULL,
    trusted_in TEXT NOT NULL,
    PRIMARY KEY (folder, trusted_in)
  ) STRICT;
  `,
  `
  CREATE TABLE timers (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    session_id TEXT NOT NULL REFERENCES sessions,
    owner TEXT NOT NULL,
    owner_name TEXT NOT NULL,
    program TEXT,
    label TEXT NOT NULL,
    due_at INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE signals (
    session_id TEXT NOT NULL REFERENCES sessions,
    name TEXT NOT NULL,
    PRIMARY KEY (session_id, name)
  ) STRICT;

  CREATE TABLE locks (
    name TEXT PRIMARY KEY,
    token TEXT NOT NULL,
    pid INTEGER NOT NULL,
    command TEXT NOT NULL
  ) STRICT;

  CREATE TABLE workspaces (
    session_id TEXT PRIMARY KEY REFERENCES sessions,
    folder TEXT NOT NULL
  ) STRICT;

  CREATE TABLE workspace_files (
    session_id TEXT NOT NULL REFERENCES workspaces,
    name TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (session_id, name)
  ) STRICT;

  CREATE TABLE pane_reports (
    instance TEXT NOT NULL,
    pane INTEGER NOT NULL,
    status TEXT NOT NULL,
    on_focus TEXT,
    PRIMARY KEY (instance, pane)
  ) STRICT;

  CREATE TABLE bridge_consent (
    grants_file TEXT NOT NULL
  ) STRICT;
  `,
  `
  ALTER TABLE messages ADD COLUMN follows TEXT;
  ALTER TABLE messages ADD COLUMN tools TEXT;
  `,
  `
  CREATE TABLE moments (
    agent_id TEXT NOT NULL REFERENCES agents,
    at INTEGER NOT NULL,
    kind TEXT NOT NULL,
    text TEXT NOT NULL
  ) STRICT;

  CREATE INDEX moments_by_agent ON moments (agent_id, kind, at);

  CREATE TABLE token_use (
    agent_id TEXT NOT NULL REFERENCES agents,
    conversation TEXT NOT NULL,
    key TEXT NOT NULL,
    at INTEGER NOT NULL,
    input INTEGER NOT NULL,
    cached INTEGER NOT NULL,
    output INTEGER NOT NULL,
    PRIMARY KEY (agent_id, conversation, key)
  ) STRICT;

  CREATE TABLE tab_names (
    session_id TEXT NOT NULL REFERENCES sessions,
    instance TEXT NOT NULL,
    tab INTEGER NOT NULL,
    is_manual INTEGER NOT NULL,
    name TEXT NOT NULL,
    earlier_name TEXT,
    PRIMARY KEY (session_id, instance, tab)
  ) STRICT;
  `,
  `
  CREATE TABLE worktrees (
    id TEXT PRIMARY KEY,
    details TEXT NOT NULL
  ) STRICT;

  CREATE TABLE scratch_checkouts (
    id TEXT PRIMARY KEY,
    details TEXT NOT NULL
  ) STRICT;
  `,
  `
  CREATE TABLE runs (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    job_id TEXT,
    request_id TEXT UNIQUE,
    is_open INTEGER NOT NULL,
    details TEXT NOT NULL
  ) STRICT;

  CREATE INDEX runs_by_job ON runs (job_id) WHERE job_id IS NOT NULL;

  CREATE TABLE run_events (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    run_id TEXT NOT NULL REFERENCES runs,
    at INTEGER NOT NULL,
    task TEXT,
    kind TEXT NOT NULL,
    text TEXT NOT NULL
  ) STRICT;

  CREATE INDEX run_events_by_run ON run_events (run_id, kind, seq);

  CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    details TEXT NOT NULL
  ) STRICT;

  CREATE TABLE notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project TEXT NOT NULL,
    at INTEGER NOT NULL,
    author TEXT NOT NULL,
    run TEXT,
    tags TEXT NOT NULL,
    text TEXT NOT NULL
  ) STRICT;

  CREATE INDEX notes_by_project ON notes (project, id);
  `,
];
