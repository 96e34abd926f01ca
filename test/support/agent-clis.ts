// Points the pinned agent CLIs at the scripted model, with a made-up key, and past their first-run questions.
import { clis } from './clis';
import type { SetUp } from './clis/profile';
import { tools } from './tools';

const KEY = 'sk-made-up-key-for-the-scripted-model';

/** Call it before anything is started in the sandbox. `off` names the sources to switch off. */
export function installAgentCli(box, id, model, setUp: SetUp = {}, off?: string | string[]) {
  const cli = clis[id];
  box.cleanups.push(model.close);
  const env = cli.install(box, { url: model.url, key: KEY }, setUp.settings);
  Object.assign(box.env, env, setUp.env, { PATH: `${tools.agentClis[id]}:${box.env.PATH}` });
  for (const [file, text] of Object.entries(setUp.files ?? {})) box.write(file, text);

  const args = setUp.args ?? cli.args;
  const backend = { spawn: args.length > 0 ? { cmd: [id, ...args] } : undefined, sources_off: off && [off].flat() };
  box.backends = { ...box.backends, [id]: backend };
  box.configure(JSON.stringify({ backends: box.backends }));
}
