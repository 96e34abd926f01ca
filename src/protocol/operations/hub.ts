import * as z from 'zod';
import { snapshot } from '../model';
import { inSession, nothing, operation, repeatable, repeatRule, word } from './declare';

/** Who is calling. It is said once, on connecting. */
export const caller = z.object({
  /** `tool` is a model's call. */
  kind: z.enum(['cli', 'editor', 'tool']),
  cwd: z.string(),
  env: z.record(z.string(), z.string()),
});

const greeting = z.object({
  version: z.string(),
  built_at: z.number(),
  /** By operation. A client learns them here, since loading the schemas takes longer than most commands do. */
  repeats: z.record(z.string(), repeatRule).optional(),
});

const bridgeStatus = z.object({
  enabled: z.boolean(),
  permissions: z.array(z.string()),
  /** Zellij's file of grants. */
  grants_file: z.string().nullable(),
  sessions: z.array(z.object({ name: z.string(), route: z.enum(['pipe', 'cli']), reason: z.string().optional() })),
});

const finding = z.object({
  check: z.string(),
  level: z.enum(['ok', 'note', 'warning', 'error']),
  text: z.string(),
  fix: z.string().nullable(),
});

export type Finding = z.infer<typeof finding>;

export const hubOperations = {
  'hub.hello': operation('Say who is calling', caller, greeting),
  'hub.status': operation(
    "Show the hub's process id and version",
    nothing,
    z.object({ pid: z.number(), version: z.string() }),
  ),
  'hub.stop': operation('Stop the hub, and leave the agents running', nothing, z.object({ pid: z.number() })),
  'hub.watch': operation('Take a snapshot, and be told of every change after it', nothing, snapshot),
  'hub.doctor': operation('Check the set-up, and say how to fix what is wrong', nothing, z.array(finding)),
  'hub.refresh': operation(
    'Look for Zellij and its sessions again',
    z.object({ zellij_path: word.optional() }),
    nothing,
  ),

  'workspace.init': repeatable(
    "Make the session's shared folder, and print its path",
    inSession,
    z.object({ path: z.string() }),
  ),
  'workspace.find': repeatable(
    "Print the path of the session's shared folder",
    inSession,
    z.object({ path: z.string() }),
  ),

  'backend.list': operation(
    'List the kinds of agent, and whether each is installed',
    z.object({ cwd: word.optional() }),
    z.object({
      backends: z.array(
        z.object({ id: z.string(), name: z.string(), command: z.array(z.string()), installed: z.boolean() }),
      ),
      problems: z.array(z.string()),
    }),
  ),
  'folder.trust': operation(
    "Let a folder's .rz/config.yaml take effect",
    z.object({ folder: word, trusted: z.boolean().default(true) }),
    z.object({ folder: z.string(), trusted: z.boolean() }),
  ),

  'bridge.enable': operation('Grant the bridge plugin its permissions, and load it', nothing, bridgeStatus),
  'bridge.disable': operation('Unload the bridge plugin, and take back its permissions', nothing, bridgeStatus),
  'bridge.status': operation('Show which route to Zellij each session uses', nothing, bridgeStatus),
};
