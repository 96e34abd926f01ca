// What needs an extension beside ours: a suite on the editor's API, which desktop VS Code runs too, and the editor's own chat.
import path from 'node:path';
import { runTests } from '@vscode/test-electron';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { editorProfile } from '../setup/editors.mjs';
import { sandbox } from '../support/sandbox';
import { root, tools } from '../support/tools';
import { withWorkbench } from './shared-workbench';
import { openWorkbench } from './workbench';

async function bundle(box, name) {
  const outfile = path.join(box.folder, 'runner', `${name}.js`);
  await build({
    entryPoints: [path.join(root, `test/editor/in-editor/${name}.mjs`)],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  return outfile;
}

async function onDesktop(box) {
  const unset = Object.keys(process.env).filter(
    (name) => !/^(DISPLAY|WAYLAND_DISPLAY|XAUTHORITY|XDG_RUNTIME_DIR)$/.test(name),
  );
  await runTests({
    cachePath: path.join(tools.cache, 'vscode'),
    extensionDevelopmentPath: root,
    extensionTestsPath: await bundle(box, 'suite'),
    extensionTestsEnv: { ...Object.fromEntries(unset.map((name) => [name, undefined])), ...box.env },
    launchArgs: [box.project, ...editorProfile(path.join(box.folder, 'editor'), {})],
  });
}

async function packageRunner(box) {
  await bundle(box, 'runner');
  const manifest = {
    name: 'runner',
    publisher: 'test',
    version: '1.0.0',
    engines: { vscode: '^1.105.0' },
    main: 'runner.js',
    files: ['runner.js'],
    activationEvents: ['onStartupFinished'],
    enabledApiProposals: ['defaultChatParticipant', 'chatProvider', 'chatParticipantAdditions'],
    contributes: {
      languageModelChatProviders: [{ vendor: 'scripted', displayName: 'Scripted' }],
      chatParticipants: [{ id: 'test.scripted', name: 'scripted', isDefault: true, modes: ['ask', 'edit', 'agent'] }],
    },
  };
  box.write('runner/package.json', JSON.stringify(manifest));
  const packagePath = path.join(box.folder, 'runner.vsix');
  await createVSIX({
    cwd: path.join(box.folder, 'runner'),
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
  return packagePath;
}

const shared = withWorkbench(async (box) => {
  await box.startSession();
  await box.ok('spawn', '-n', 'coder', 'demo');
  return openWorkbench(box, { extensions: [await packageRunner(box)], settings: { 'chat.disableAIFeatures': false } });
});

test('the commands are registered, and the log language has diagnostics and hovers', async () => {
  if (tools.desktopCode) await onDesktop(sandbox());
  await expect.poll(() => shared.box.read('home/suite-result'), { timeout: 90_000 }).toBeTruthy();
  expect(shared.box.read('home/suite-result')).toBe('passed');
});

const chat = () => shared.code.page.locator('.interactive-session');
const answer = () => shared.code.page.locator('.interactive-response').last();

async function prompt(text) {
  const { page } = shared.code;
  await page.locator('.interactive-input-editor .view-lines').first().click();
  await page.keyboard.press('Control+a');
  await page.keyboard.insertText(text);
  await page.keyboard.press('Enter');
}

test("@rz in the editor's chat lists the agents, and relays a message and its reply", async () => {
  const { box, code } = shared;
  await code.page.keyboard.press('Control+Alt+i');
  await prompt('@rz /list ');
  await code.shows(answer(), /coder.*idle/s);
  await prompt('@rz coder hello from the chat');
  await code.shows(answer(), /I got this: “hello from the chat”/);
  await code.screenshot('participant');
  expect((await box.ask('message.log', { target: 'coder' }))[0]).toMatchObject({ from: 'user', state: 'delivered' });
});

test("the editor's model lists and reads agents, and writes to one once the person agrees", async () => {
  const { box, code } = shared;
  await prompt('zellijAgents_list_agents {}');
  await code.shows(answer(), /list_agents gave.*"name":"coder"/s);
  await prompt('zellijAgents_send_message {"target":"coder","text":"from a tool","wait_seconds":30}');
  await code.shows(chat(), /Send this to coder\?.*from a tool/s);
  expect(await box.ask('message.log', { search: 'from a tool' })).toEqual([]);
  await chat()
    .getByRole('button', { name: /^Allow/ })
    .first()
    .click();
  await code.shows(answer(), /send_message gave.*I got this/s);
  for (const tool of ['read_log', 'read_screen']) {
    await prompt(`zellijAgents_${tool} {"target":"coder"}`);
    await code.shows(answer(), new RegExp(`${tool} gave.*from a tool`, 's'));
  }
});

test('the editor starts our MCP server, and its tools work', async () => {
  const { code } = shared;
  await code.command('MCP: List Servers');
  await code.shows(code.quickInput, /Zellij Agents\s*Running/);
  await code.page.keyboard.press('Escape');
  await prompt('^mcp.*list_agents {}');
  await code.shows(answer(), /mcp\S+ gave.*"name":"coder"/s);
});
