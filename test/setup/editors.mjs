import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { which } from './shell.mjs';

/** Desktop VS Code's command, if it is installed and there is a screen for it. */
export function findDesktopCode() {
  const hasScreen = process.platform === 'darwin' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  const onMac = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';
  const command = which('code') ?? (existsSync(onMac) ? onMac : undefined);
  // In a remote terminal `code` only talks to the open window, and cannot take a profile.
  return hasScreen && !command?.includes('remote-cli') ? command : undefined;
}

const offline = {
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': 'off',
  'workbench.enableExperiments': false,
  'chat.disableAIFeatures': true,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
};

/** Makes a profile in `folder`, and returns the arguments that select it. Settings that are already there are kept. */
export function editorProfile(folder, settings) {
  const data = path.join(folder, 'user-data');
  addSettings(path.join(data, 'User', 'settings.json'), offline, settings);
  // In a browser the user's file is another machine's, and VS Code drops a machine's setting from it once it knows the scope.
  const ofMachine = { 'zellijAgents.zellijPath': settings['zellijAgents.zellijPath'] };
  addSettings(path.join(data, 'Machine', 'settings.json'), {}, ofMachine);
  return ['--user-data-dir', data, '--extensions-dir', path.join(folder, 'extensions')];
}

function addSettings(file, defaults, settings) {
  mkdirSync(path.dirname(file), { recursive: true });
  try {
    const earlier = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
    writeFileSync(file, JSON.stringify({ ...defaults, ...earlier, ...settings }, null, 2));
  } catch (error) {
    // The person has put comments in it, so it is theirs now.
    if (!(error instanceof SyntaxError)) throw error;
  }
}

export const codeServerOffline = {
  args: ['--disable-telemetry', '--disable-update-check', '--disable-getting-started-override'],
  env: { EXTENSIONS_GALLERY: '{}' },
};

export const addressIn = (line) => /HTTP server listening on (http:\S+)/.exec(line)?.[1];
