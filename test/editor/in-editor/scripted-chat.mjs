// The editor's chat needs a model and a participant of its own. This one calls the tool that the prompt names.
import { setTimeout as sleep } from 'node:timers/promises';
import * as vscode from 'vscode';

/** Resolves once the editor knows the model. A prompt before that is turned down. */
export async function registerScriptedChat() {
  const model = { id: 'scripted', name: 'Scripted', family: 'scripted', version: '1' };
  const abilities = { maxInputTokens: 1e5, maxOutputTokens: 1e3, capabilities: { toolCalling: true } };
  vscode.lm.registerLanguageModelChatProvider('scripted', {
    provideLanguageModelChatInformation: () => [{ ...model, ...abilities, isDefault: true, isUserSelectable: true }],
    provideLanguageModelChatResponse: async () => {},
    provideTokenCount: async () => 1,
  });
  vscode.chat.createChatParticipant('test.scripted', async ({ prompt, toolInvocationToken }, _, stream, token) => {
    const [, pattern, input] = /^(\S+) (.*)$/s.exec(prompt);
    const { name } = vscode.lm.tools.find((tool) => new RegExp(pattern).test(tool.name));
    const { content } = await vscode.lm.invokeTool(name, { input: JSON.parse(input), toolInvocationToken }, token);
    stream.markdown(new vscode.MarkdownString().appendText(`${name} gave ${content[0].value}`));
  });
  while ((await vscode.lm.selectChatModels({ vendor: 'scripted' })).length === 0) await sleep(100);
}
