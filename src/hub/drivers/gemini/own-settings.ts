// What the person has set for Gemini CLI. We only read it.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import stripJsonComments from 'strip-json-comments';
import * as z from 'zod';
import type { Environment } from '../../../common/paths';
import { parseOrSkip } from '../shared/json-lines';
import { EXTENSION_NAME } from './home-script';

export interface Place {
  cwd: string;
  env: Environment;
  readFile: (file: string) => string | undefined;
}

const SYSTEM_FOLDER = process.platform === 'darwin' ? '/Library/Application Support/GeminiCli' : '/etc/gemini-cli';

const settingsFile = z.object({
  tools: z.object({ sandbox: z.unknown().optional() }).optional().catch(undefined),
  hooks: z
    .object({ AfterAgent: z.array(z.unknown()).optional() })
    .optional()
    .catch(undefined),
  general: z
    .object({ vimMode: z.boolean().optional(), plan: z.object({ directory: z.string().optional() }).optional() })
    .optional()
    .catch(undefined),
  model: z.object({ name: z.string().optional() }).optional().catch(undefined),
});

const linkedExtension = z.object({ type: z.literal('link'), source: z.string() });

type SettingsFile = z.infer<typeof settingsFile>;

export const homeFolderIn = (env: Environment): string => path.join(env.GEMINI_CLI_HOME || env.HOME || '/', '.gemini');

export const parseWithComments = (text: string | undefined): unknown => parseOrSkip(stripJsonComments(text ?? ''));

const parseSettingsFile = (text: string | undefined): SettingsFile =>
  settingsFile.safeParse(parseWithComments(text)).data ?? {};

/** The weakest first. */
function settingsIn({ cwd, env, readFile }: Place): SettingsFile[] {
  return [
    env.GEMINI_CLI_SYSTEM_DEFAULTS_PATH ?? path.join(SYSTEM_FOLDER, 'system-defaults.json'),
    path.join(homeFolderIn(env), 'settings.json'),
    path.join(cwd, '.gemini', 'settings.json'),
    env.GEMINI_CLI_SYSTEM_SETTINGS_PATH ?? path.join(SYSTEM_FOLDER, 'settings.json'),
  ].map((file) => parseSettingsFile(readFile(file)));
}

/** From the strongest file that has it. */
export const settingOf = <T>(place: Place, pick: (file: SettingsFile) => T | undefined): T | undefined =>
  settingsIn(place)
    .map(pick)
    .findLast((value) => value !== undefined);

/** Whether a hook of the person's, or of an extension of theirs, may send the model back to work after its answer. */
export function mayRejectAnswers(place: Place): boolean {
  const extensions = path.join(homeFolderIn(place.env), 'extensions');
  const hookFiles = namesIn(extensions).flatMap((name) => {
    const folder = path.join(extensions, name);
    const install = parseWithComments(place.readFile(path.join(folder, '.gemini-extension-install.json')));
    const source = linkedExtension.safeParse(install).data?.source ?? folder;
    return name === EXTENSION_NAME ? [] : parseSettingsFile(place.readFile(path.join(source, 'hooks', 'hooks.json')));
  });
  return [...settingsIn(place), ...hookFiles].some(({ hooks }) => hooks?.AfterAgent?.length);
}

/** True if anything asks for its sandbox, even where something else overrules that. */
export function maySandbox(place: Place, args: string[]): boolean {
  const fromArguments = args.some((arg) => /^(?:-[dy]*s[dy]*|--sandbox(?:=(?!false$).*)?)$/.test(arg));
  const fromEnvFiles = envFilesIn(place).map(
    (file) => /^\s*(?:export\s+)?GEMINI_SANDBOX\s*=\s*["']?([\w-]*)/m.exec(place.readFile(file) ?? '')?.[1],
  );
  const fromSettings = settingsIn(place).map(({ tools }) => tools?.sandbox);
  return fromArguments || [place.env.GEMINI_SANDBOX, ...fromEnvFiles, ...fromSettings].some(isSwitchedOn);
}

function isSwitchedOn(value: unknown): boolean {
  if (typeof value === 'string') return !/^\s*(?:0|false)?\s*$/i.test(value);
  return typeof value === 'object' && value !== null ? 'enabled' in value && value.enabled === true : value === true;
}

function envFilesIn({ cwd, env }: Place): string[] {
  const folders = [path.dirname(homeFolderIn(env)), ...withParents(cwd)];
  return folders.flatMap((folder) => [path.join(folder, '.gemini', '.env'), path.join(folder, '.env')]);
}

const withParents = (folder: string): string[] =>
  path.dirname(folder) === folder ? [folder] : [folder, ...withParents(path.dirname(folder))];

export function readIfPossible(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
