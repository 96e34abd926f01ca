// Points the pinned agent CLIs at the scripted model, with a made-up key, and past their first-run questions.
import { mkdtempSync } from 'node:fs';
import { tools } from './tools';

const KEY = 'sk-made-up-key-for-the-scripted-model';

const setUp = {
  claude(box, url) {
    const projects = { [box.project]: { hasTrustDialogAccepted: true } };
    box.write(
      'home/.claude.json',
      JSON.stringify({ hasCompletedOnboarding: true, customApiKeyResponses: { approved: [KEY.slice(-20)] }, projects }),
    );
    // It starts in auto mode, which shows no permission dialogs.
    box.configure('backends:\n  claude:\n    spawn:\n      cmd: [claude, --permission-mode, manual]\n');
    return {
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_API_KEY: KEY,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
      DISABLE_AUTOUPDATER: '1',
      // The scripted model does not search for tools.
      ENABLE_TOOL_SEARCH: 'false',
    };
  },
  codex(box, url) {
    const provider = `[model_providers.scripted]\nname = "scripted"\nbase_url = "${url}/v1"\nenv_key = "SCRIPTED_KEY"\nwire_api = "responses"`;
    const trust = `[projects."${box.project}"]\ntrust_level = "trusted"`;
    box.write(
      'home/.codex/config.toml',
      `model_provider = "scripted"\ncheck_for_update_on_startup = false\nanalytics.enabled = false\n${provider}\n${trust}\n`,
    );
    return { SCRIPTED_KEY: KEY };
  },
  gemini(box, url) {
    const settings = {
      security: { auth: { selectedType: 'gemini-api-key' } },
      privacy: { usageStatisticsEnabled: false },
      general: { enableAutoUpdate: false },
      model: { name: 'gemini-2.5-flash' },
    };
    box.write('home/.gemini/settings.json', JSON.stringify(settings));
    box.write('home/.gemini/trustedFolders.json', JSON.stringify({ [box.project]: 'TRUST_FOLDER' }));
    // Gemini ignores a settings file below a folder that others can write to, such as /tmp.
    return { GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: KEY, RZ_HOME: mkdtempSync(`${tools.privateScratch}/`) };
  },
  opencode(box, url) {
    const provider = { anthropic: { options: { baseURL: `${url}/v1`, apiKey: KEY } } };
    box.write(
      'home/.config/opencode/opencode.json',
      JSON.stringify({ model: 'anthropic/claude-sonnet-4-5', provider, permission: { bash: 'ask' } }),
    );
    // Otherwise each start waits 70 seconds for a package install to fail.
    box.write('home/.npmrc', 'offline=true\nfetch-retries=0\n');
    return { OPENCODE_DISABLE_AUTOUPDATE: '1', OPENCODE_DISABLE_MODELS_FETCH: '1' };
  },
};

/** Call it before anything is started in the sandbox. */
export function installAgentCli(box, id, model) {
  box.cleanups.push(model.close);
  Object.assign(box.env, setUp[id](box, model.url), { PATH: `${tools.agentClis[id]}:${box.env.PATH}` });
}
