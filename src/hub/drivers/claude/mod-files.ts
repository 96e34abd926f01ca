import path from 'node:path';
import type { LaunchContext } from '../shared/backend';
import register from './mod/register.ts?raw';

const manifest = {
  name: 'zellij-agents',
  version: '1.0.0',
  description: 'Tells Zellij Agents what this session is doing, and takes its messages.',
};

export function modFiles(folder: string, plugin: LaunchContext['plugin']): Record<string, string> {
  const hub = { ...plugin, spool: path.dirname(plugin.eventPrefix) };
  return {
    [path.join(folder, '.claude-plugin/plugin.json')]: JSON.stringify(manifest),
    [path.join(folder, 'hooks/hooks.json')]: JSON.stringify({ modules: ['./register.ts'] }),
    [path.join(folder, 'hooks/hub.js')]: `export const hub = ${JSON.stringify(hub)};\n`,
    [path.join(folder, 'hooks/register.ts')]: register,
  };
}
