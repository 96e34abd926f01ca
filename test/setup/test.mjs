// Usage: test.mjs [TIER] [arguments for vitest]. With no tier it runs the usual ones.
// Or: test.mjs probe [COMMAND], to run a command or a shell as the tests are run, with the pinned tools on PATH.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import path from 'node:path';
import { endProcessesOf } from '../support/processes.mjs';
import { findDesktopCode } from './editors.mjs';
import { isolate } from './isolation.mjs';
import { build, localTool, packageExtension, prepareProject } from './project.mjs';
import { exitCodeOf, main, root, which } from './shell.mjs';
import { ensureSystemPackages, findChromium } from './system-packages.mjs';
import { cache, pinnedAgentCli, pinnedCodeServer, pinnedNode, pinnedOriginalRz, pinnedZellij } from './tools.mjs';

const usualTiers = ['unit', 'hub', 'zellij', 'agents', 'editor'];
/** The other tiers, and the usual ones whose tools each needs. */
const otherTiers = { matrix: ['agents'], bench: ['zellij', 'editor'] };
const results = path.join(root, 'test-results');

await main(() => {
  // What root installs and builds must be readable by the tests' user.
  process.umask(0o022);
  const [first, ...rest] = process.argv.slice(2);
  if (first === 'probe') return probe(rest);
  const isTier = usualTiers.includes(first) || Object.hasOwn(otherTiers, first);
  return isTier ? runTiers([first], rest) : runTiers(usualTiers, process.argv.slice(2));
});

async function runTiers(tiers, vitestArgs) {
  const tools = await installTools(tiers.flatMap((tier) => otherTiers[tier] ?? tier));
  rmSync(results, { recursive: true, force: true });
  const report = path.join(results, 'report.json');
  const code = await runIsolated(tools, [
    localTool('vitest'),
    'run',
    '--config=test/vitest.config.mjs',
    // Otherwise vitest writes in node_modules, which may be root's.
    '--configLoader=native',
    '--no-cache',
    '--no-fsModuleCache',
    ...tiers.map((tier) => `--project=${tier}*`),
    `--outputFile.json=${report}`,
    ...vitestArgs,
  ]);

  const summary = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : {};
  const { numPassedTests: passed = 0, numFailedTests: failed = 0, testResults = [] } = summary;
  testResults.forEach(printFirstFailure);
  // A run can fail outside any test, and the last line must not hide that.
  console.log(`${passed} passed, ${code === 0 ? failed : Math.max(failed, 1)} failed`);
  return code;
}

/** The reasons would be far up in the output. */
function printFirstFailure({ name, assertionResults }) {
  const first = assertionResults.find(({ status }) => status === 'failed');
  if (!first) return;
  console.log(`First failure in ${path.relative(root, name)}: ${first.title}`);
  console.log(first.failureMessages.join('\n').slice(0, 1500));
}

async function probe(command) {
  const tools = await installTools(['agents']);
  const programs = [path.dirname(tools.node), path.dirname(tools.zellij), ...Object.values(tools.agentClis)];
  const emptyEnvironment = 'exec env -i HOME="$(mktemp -d "$RZ_TEST_SCRATCH/XXXXXX")" TERM="$TERM" LANG=C.UTF-8 "$@"';
  const withPath = `PATH=${programs.join(':')}:/usr/bin:/bin`;
  return runIsolated(tools, ['sh', '-c', emptyEnvironment, 'sh', withPath, ...(command.length ? command : ['bash'])]);
}

async function runIsolated(tools, command) {
  // Under /tmp, since socket paths must be short.
  const scratch = realpathSync(mkdtempSync('/tmp/rz-'));
  const privateScratch = mkdtempSync(path.join(cache, 'run-'));
  mkdirSync(results, { recursive: true });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
  try {
    const { wrapper, env, smallDisks } = isolate({
      scratch,
      reads: foldersRead(tools),
      writes: [privateScratch, results],
    });
    const forTests = { ...tools, scratch, privateScratch, smallDisks, startedAsRoot: process.getuid() === 0 };
    const [program, ...args] = [...wrapper, ...command];
    return await exitCodeOf(program, args, {
      env: { ...env, RZ_TEST_SCRATCH: scratch, RZ_TEST_TOOLS: JSON.stringify(forTests) },
    });
  } finally {
    // Tests clean up after themselves. This catches what a run leaves when it is interrupted.
    await endProcessesOf(scratch);
    for (const folder of [scratch, privateScratch]) rmSync(folder, { recursive: true, force: true });
  }
}

function foldersRead({ chromium }) {
  const npm = which('npm');
  const programs = [npm, chromium].filter(Boolean).map((program) => path.dirname(program));
  const npmPackage = path.resolve(realpathSync(npm), '../..');
  return [root, path.join(root, 'node_modules'), path.resolve(cache), npmPackage, ...programs];
}

async function installTools(tiers) {
  const needs = (...some) => some.some((tier) => tiers.includes(tier));
  const tools = { cache, node: (await prepareProject()).binary, agentClis: {} };
  if (process.env.RZ_TEST_NODE_VERSION) tools.rzNode = (await pinnedNode(process.env.RZ_TEST_NODE_VERSION)).binary;
  if (needs('hub')) await ensureSystemPackages(['git']);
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
  } else if (needs('unit', 'zellij', 'agents')) await build();
  return tools;
}
