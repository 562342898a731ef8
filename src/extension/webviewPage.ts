import { randomUUID } from "node:crypto";
import type * as vscode from "vscode";
import type { Services } from "./services";

/** The hash of an empty style element, which the toolkit inserts. */
const EMPTY_STYLE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='";

/** Loads dist/NAME.js and NAME.css into a webview that may load nothing else. Data arrives by messages only. */
export function loadPage(webview: vscode.Webview, services: Services, name: string): void {
  const nonce = randomUUID();
  const address = (extension: string): string =>
    webview.asWebviewUri(services.built(`${name}.${extension}`)).toString();
  webview.options = { enableScripts: true, localResourceRoots: [services.built()] };
  webview.html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'; style-src ${webview.cspSource} ${EMPTY_STYLE}">
<link rel="stylesheet" href="${address("css")}">
</head>
<body><script nonce="${nonce}" src="${address("js")}"></script></body>
</html>`;
}
