import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';

/** Loads one of our pages into a webview. Its policy allows our own script, style and font, and nothing else. */
export function loadPage(webview: vscode.Webview, extensionUri: vscode.Uri, page: 'Chat' | 'Dashboard' | 'Job'): void {
  const dist = vscode.Uri.joinPath(extensionUri, 'dist');
  const asset = (kind: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(dist, `${page.toLowerCase()}.${kind}`)).toString();
  const nonce = randomUUID();
  webview.options = { enableScripts: true, localResourceRoots: [dist] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource}; font-src ${webview.cspSource}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${asset('css')}">
    <title>${page}</title>
  </head>
  <body>
    <div id="root"></div>
    <script nonce="${nonce}" src="${asset('js')}"></script>
  </body>
</html>`;
}
