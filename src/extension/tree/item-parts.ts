import * as vscode from 'vscode';
import { commandId } from '../commands/ids';

/** With no arguments, since VS Code loses a click whose arguments are from before the row last changed. */
export const openOnClick: vscode.Command = { title: 'Open', command: commandId('openSelected') };

export function tooltipOf(details: [label: string, value: string | null | undefined][]): vscode.MarkdownString {
  const tooltip = new vscode.MarkdownString();
  for (const [label, value] of details) {
    if (value) tooltip.appendMarkdown(`**${label}:** `).appendText(value).appendMarkdown('  \n');
  }
  return tooltip;
}

/** The names of the flags that are set, for the manifest's menus to match on. */
export const contextOf = (flags: Record<string, unknown>): string =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(' ');

export const iconOf = (icon: string, color?: string): vscode.ThemeIcon =>
  new vscode.ThemeIcon(icon, color === undefined ? undefined : new vscode.ThemeColor(color));
