import * as vscode from 'vscode';
import { RzError } from '../../protocol/errors';
import { PLANS_FOLDER } from '../../common/paths';
import type { Starting } from '../agents/starting';
import { askPath, askText, askWorkspaceFolder, offer } from '../commands/ask';
import { orDismiss, requireTrust, type Command } from '../commands/register';
import type { Dashboard } from '../dashboard/dashboard';
import type { Team } from '../team';
import { findPlans, isPlan } from './plan-files';

/** The commands that start a run. */
export function startCommands({ hub }: Team, starting: Starting, dashboard: Dashboard) {
  return {
    async runPlan(chosen, [given]) {
      requireTrust();
      const uri = given instanceof vscode.Uri ? given : vscode.Uri.file(await pickPlan());
      const document = await vscode.workspace.openTextDocument(uri);
      if (document.isDirty) orDismiss((await document.save()) || undefined);
      const folder = uri.path.includes(`/${PLANS_FOLDER}/`) ? undefined : vscode.workspace.getWorkspaceFolder(uri);
      const plan = { file: uri.fsPath, cwd: folder?.uri.fsPath };
      try {
        // First, so that no session is started for a plan that is refused.
        const { cwd } = await hub.call('run.check', plan);
        dashboard.openRun(
          await hub.call('run.plan', { ...plan, session: await starting.sessionFor(chosen, 'Run Plan', cwd) }),
        );
      } catch (error) {
        if (!(error instanceof RzError && error.code === 'bad-plan')) throw error;
        await showFault(document, error.message);
      }
    },

    async runGoal(chosen) {
      requireTrust();
      const title = 'Run a Goal';
      const cwd = await askWorkspaceFolder();
      const goal = await askText({ title, prompt: 'What should be done? A planner turns it into tasks.' });
      const { backends } = await hub.call('backend.list', { cwd });
      const installed = backends.filter((backend) => backend.installed).map(({ id, name }) => ({ id, label: name }));
      const { id: backend } = orDismiss(await vscode.window.showQuickPick(installed, { title }));
      const modes = [
        { autonomous: false, label: 'Ask Me First', description: 'you approve the tasks before they start' },
        {
          autonomous: true,
          label: 'Autonomous',
          description: 'it starts them, and plans further waves from the results',
        },
      ];
      const { autonomous } = orDismiss(await vscode.window.showQuickPick(modes, { title }));
      const session = await starting.sessionFor(chosen, title, cwd);
      dashboard.openRun(await hub.call('run.goal', { goal, cwd, backend, autonomous, session }));
    },
  } satisfies Record<string, Command>;
}

async function pickPlan(): Promise<string> {
  const active = vscode.window.activeTextEditor?.document;
  const plans = [...(active && isPlan(active) ? [active.uri] : []), ...(await findPlans())].map(({ fsPath }) => fsPath);
  const choices = [...new Set(plans)].map((value) => ({ value, label: vscode.workspace.asRelativePath(value) }));
  return askPath('Run Plan', choices, { label: 'Another File...', filters: { Plans: ['yaml', 'yml'] } });
}

async function showFault(document: vscode.TextDocument, faults: string): Promise<void> {
  const [first = '', ...others] = faults.split('\n').map((fault) => fault.slice(document.uri.fsPath.length + 1));
  const line = Math.max(parseInt(first) - 1, 0) || 0;
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(line, 0, line, 0) });
  await offer('error', `The plan was not started. Line ${first}.${others.length > 0 ? ` ${others.length} more.` : ''}`);
}
