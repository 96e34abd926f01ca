// code-server cannot be told to run a test suite, so this extension runs it and leaves the result in a file.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { registerScriptedChat } from './scripted-chat.mjs';
import { run } from './suite.mjs';

export async function activate() {
  registerScriptedChat();
  const result = await run().then(
    () => 'passed',
    (error) => error.stack,
  );
  writeFileSync(path.join(process.env.HOME, 'suite-result'), result);
}
