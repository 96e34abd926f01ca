import { existsSync } from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { outsideWorktree } from '../common/paths';
import { limits } from '../protocol/limits';
import { placements, type Placement } from '../protocol/placement';
import { commandTemplate } from './command-template';
import { screenRules } from './screen-rules';
import { defaultTabNaming, readTabNaming, tabNamesConfig, type TabNaming } from './tab-names';
import { defaultWorktreeConfig, readWorktreeConfig, worktreesSection, type WorktreeConfig } from './worktrees';
import { YamlFile } from './yaml-file';

const backendConfig = z.object({
  display_name: z.string().min(1).optional(),
  programs: z.array(z.string().min(1)).optional(),
  spawn: commandTemplate.optional(),
  resume: commandTemplate.optional(),
  capabilities: z.object({ resume: z.boolean().optional() }).optional(),
  sources_off: z.array(z.string()).optional(),
  screen: screenRules.partial().optional(),
  typing: z
    .strictObject({
      submit_delay_ms: z.number().min(0).max(5000),
      max_paste_bytes: z.number().int().min(500).max(100_000),
      submit_keys: z.string().min(1),
      interrupt_keys: z.array(z.string().min(1)).min(1),
      mode_keys: z.string().min(1),
      attaches_mentions: z.boolean(),
      commands: z.array(z.string()),
    })
    .partial()
    .optional(),
});

export type BackendConfig = z.output<typeof backendConfig>;

export interface Config {
  max_agents: number;
  max_waves: number;
  history_days: number;
  stall_minutes: number;
  placement: Placement;
  tab_names: TabNaming;
  worktrees: WorktreeConfig;
  loop_guard: { exchanges: number; minutes: number };
  /** In file order: a later entry for the same id is laid over an earlier one. */
  backends: { id: string; config: BackendConfig; file: YamlFile }[];
  files: YamlFile[];
}

export const configFile = z
  .strictObject({
    max_agents: z.number().int().min(1).describe('The most agents that run at once'),
    max_waves: z.number().int().min(1).max(limits.waves).describe('How often an autonomous goal is planned'),
    history_days: z.number().min(0).describe('How long messages, timelines and runs are kept. 0 keeps them all'),
    stall_minutes: z.number().positive().describe('How long a working agent may show nothing new'),
    loop_guard: z
      .strictObject({ exchanges: z.number().int().min(0), minutes: z.number().positive() })
      .partial()
      .describe('When two agents that keep answering each other are paused'),
    placement: z.enum(placements).describe("Where a new agent's pane goes"),
    tab_names: tabNamesConfig.describe("How Zellij's tabs are named"),
    worktrees: worktreesSection.describe("How an agent's worktree is set up, checked and removed"),
    backends: z.record(z.string(), backendConfig).describe('Kinds of agent to add or change, by id'),
  })
  .partial();

const topLevelKeys = Object.keys(configFile.shape);

/** Later files override earlier ones. A file that does not exist is empty. */
export function readConfig(paths: string[]): Config {
  const files = paths.map((file) => new YamlFile(file));
  const config: Config = {
    max_agents: 100,
    max_waves: 3,
    history_days: 0,
    stall_minutes: 10,
    placement: 'tab',
    tab_names: defaultTabNaming,
    worktrees: defaultWorktreeConfig,
    loop_guard: { exchanges: 20, minutes: 10 },
    backends: [],
    files,
  };
  for (const file of files) {
    for (const key of file.keys([]).filter((key) => !topLevelKeys.includes(key))) {
      file.report([key], `is not one of ${topLevelKeys.join(', ')}`);
    }
    for (const key of ['max_agents', 'max_waves', 'history_days', 'stall_minutes'] as const)
      config[key] = file.read([key], configFile.shape[key]) ?? config[key];
    config.loop_guard = { ...config.loop_guard, ...file.read(['loop_guard'], configFile.shape.loop_guard) };
    config.placement = file.read(['placement'], configFile.shape.placement) ?? config.placement;
    config.tab_names = readTabNaming(file, config.tab_names);
    config.worktrees = readWorktreeConfig(file, config.worktrees);
    for (const id of file.keys(['backends'])) {
      const backend = file.read(['backends', id], backendConfig);
      if (backend) config.backends.push({ id, config: backend, file });
    }
  }
  return config;
}

export const projectConfigIn = (folder: string): string => path.join(folder, '.rz', 'config.yaml');

/** The nearest folder, from this one upwards, that has that file. An agent's own copy in its worktree does not count. */
export function findProject(folder: string, file = '.rz/config.yaml'): string | undefined {
  for (let project = outsideWorktree(folder); ; project = path.dirname(project)) {
    if (existsSync(path.join(project, file))) return project;
    if (project === path.dirname(project)) return undefined;
  }
}
