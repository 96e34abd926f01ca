import * as vscode from 'vscode';

export const TREE_VIEW = 'zellijAgents.agents';

/** Shows a progress bar on the Agents view until the work ends. */
export const withTreeProgress = <T>(work: Promise<T>): Thenable<T> =>
  vscode.window.withProgress({ location: { viewId: TREE_VIEW } }, () => work);
