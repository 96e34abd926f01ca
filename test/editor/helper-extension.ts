// Installs and calls the extension in in-editor/helper.mjs.
import { once } from 'node:events';
import { existsSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { build } from 'esbuild';
import { expect, vi } from 'vitest';
import { root } from '../support/tools';

const scriptedChat = {
  enabledApiProposals: ['defaultChatParticipant', 'chatProvider', 'chatParticipantAdditions'],
  contributes: {
    languageModelChatProviders: [{ vendor: 'scripted', displayName: 'Scripted' }],
    chatParticipants: [{ id: 'test.scripted', name: 'scripted', isDefault: true, modes: ['ask', 'edit', 'agent'] }],
  },
};

export async function bundle(name, folder) {
  const outfile = path.join(folder, `${name}.js`);
  const entryPoints = [path.join(root, `test/editor/in-editor/${name}.mjs`)];
  await build({ entryPoints, outfile, bundle: true, platform: 'node', external: ['vscode'] });
  return outfile;
}

/** VS Code takes up the folders that it finds in a new profile, so call this before anything else is installed. */
export async function installHelper(box, { hasChat }) {
  const folder = path.join(box.folder, 'editor/extensions/test.helper-1.0.0');
  const socketPath = path.join(box.folder, 'editor/helper.sock');
  const manifest = {
    name: 'helper',
    publisher: 'test',
    version: '1.0.0',
    engines: { vscode: '^1.105.0' },
    main: 'helper.js',
    activationEvents: ['onStartupFinished'],
    capabilities: { untrustedWorkspaces: { supported: true } },
    ...(hasChat && scriptedChat),
  };
  box.write(path.join(folder, 'package.json'), JSON.stringify(manifest));
  await bundle('helper', folder);

  const untilReady = () => vi.waitUntil(() => existsSync(socketPath), { timeout: 90_000 });
  return {
    env: { HELPER_SOCKET: socketPath },
    untilReady,
    /** Before a reload, so that no call reaches the extension that is about to end. */
    forget: () => rmSync(socketPath),
    async call(action, ...args) {
      const sent = request({ socketPath, method: 'POST', agent: false }).end(JSON.stringify({ action, args }));
      const [response] = await once(sent, 'response');
      expect(await text(response), `${action} in the editor`).toBe('done');
    },
  };
}
