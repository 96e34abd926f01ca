// Usage: test.mjs [TIER] [arguments for vitest]. With no tier it runs all four. "bench" runs the benchmarks.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import path from 'node:path';
import { endProcessesOf } from '../support/processes.mjs';
import { findDesktopCode } from './editors.mjs';
import { build, localTool, packageExtension, prepareProject } from './project.mjs';
import { exitCodeOf, main, root, say } from './shell.mjs';
import { ensureSystemPackages, findChromium, findIp } from './system-packages.mjs';
import { cache, pinnedAgentCli, pinnedCodeServer, pinnedNode, pinnedOriginalRz, pinnedZellij } from './tools.mjs';

const allTiers = ['unit', 'zellij', 'agents', 'editor'];
const results = path.join(root, 'test-results');

await main(async () => {
  const [first, ...rest] = process.argv.slice(2);
  const [tiers, vitestArgs] = [...allTiers, 'bench'].includes(first)
    ? [[first], rest]
    : [allTiers, process.argv.slice(2)];
  const tools = await installTools(tiers);
  rmSync(results, { recursive: true, force: true });
  mkdirSync(results);

  const report = path.join(results, 'report.json');
  const projects = tiers.map((tier) => `--project=${tier}*`);
  const vitest = [
    localTool('vitest'),
    'run',
    '--config=test/vitest.config.mjs',
    ...projects,
    `--outputFile.json=${report}`,
    ...vitestArgs,
  ];
  const [program, ...args] = tiers.join() === 'unit' ? vitest : [...loopbackOnly(), ...vitest];
  const code = await withScratchFolders((folders) =>
    exitCodeOf(program, args, { env: { ...process.env, RZ_TEST_TOOLS: JSON.stringify({ ...tools, ...folders }) } }),
  );

  const summary = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : {};
  const { numPassedTests: passed = 0, numFailedTests: failed = 0, testResults = [] } = summary;
  testResults.forEach(printFirstFailure);
  // A run can fail outside any test, and the last line must not hide that.
  console.log(`${passed} passed, ${code === 0 ? failed : Math.max(failed, 1)} failed`);
  return code;
});

/** Tests that share a window fail in a row, and the one that says why would be far up in the output. */
function printFirstFailure({ name, assertionResults }) {
  const first = assertionResults.find(({ status }) => status === 'failed');
  if (!first) return;
  console.log(`First failure in ${path.relative(root, name)}: ${first.title}`);
  console.log(first.failureMessages.join('\n').slice(0, 1500));
}

/** Tests clean up after themselves. This catches what a run leaves when it is interrupted. */
async function withScratchFolders(work) {
  // Under /tmp, since socket paths must be short.
  const folders = {
    scratch: realpathSync(mkdtempSync('/tmp/rz-')),
    privateScratch: mkdtempSync(path.join(cache, 'run-')),
  };
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  try {
    return await work(folders);
  } finally {
    await endProcessesOf(folders.scratch);
    for (const folder of Object.values(folders)) rmSync(folder, { recursive: true, force: true });
  }
}

async function installTools(tiers) {
  const wanted = tiers.includes('bench') ? ['zellij', 'editor'] : tiers;
  const needs = (...some) => some.some((tier) => wanted.includes(tier));
  const tools = { cache, node: (await prepareProject()).binary, agentClis: {} };
  if (process.env.RZ_TEST_NODE_VERSION) tools.rzNode = (await pinnedNode(process.env.RZ_TEST_NODE_VERSION)).binary;
  if (needs('zellij', 'agents', 'editor')) {
    await ensureSystemPackages(['bsdutils', 'git', 'iproute2', 'procps']);
    tools.zellij = await pinnedZellij();
  }
  if (needs('zellij')) {
    await ensureSystemPackages(['fish', 'zsh']);
    tools.originalRz = await pinnedOriginalRz();
  }
  for (const id of needs('agents')
    ? ['claude', 'codex', 'gemini', 'opencode']
    : needs('editor')
      ? ['claude', 'codex']
      : []) {
    tools.agentClis[id] = await pinnedAgentCli(id);
  }
  if (needs('editor')) {
    await ensureSystemPackages(['chromium-headless-shell', 'fonts-dejavu-core']);
    Object.assign(tools, {
      chromium: findChromium(),
      codeServer: await pinnedCodeServer(),
      desktopCode: findDesktopCode(),
    });
    tools.vsix = await packageExtension();
  } else await build();
  return tools;
}

/** The command that puts the tests in a network with nothing but loopback, and keeps their mounts to them, where the system allows one. */
function loopbackOnly() {
  const flags =
    process.getuid() === 0 ? ['--net', '--mount'] : ['--net', '--mount', '--map-current-user', '--keep-caps'];
  const wrapper = ['unshare', ...flags, 'sh', '-c', '"$0" link set lo up && exec "$@"', findIp() ?? 'ip'];
  if (spawnSync(wrapper[0], [...wrapper.slice(1), 'true']).status === 0) return wrapper;
  say('This system allows no network namespace, so the agent CLIs are kept offline by their settings alone.');
  return [];
}
