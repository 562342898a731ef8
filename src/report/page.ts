import { toJson } from "./json";
import type { Report } from "./types";

export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** One self-contained HTML page: the panel's own script and style, with the Reports as inert data. */
export function reportPage(title: string, reports: Report[], assets: { script: string; style: string }): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-report'; style-src 'unsafe-inline'; img-src data:">
<title>${escapeHtml(title)}</title>
<style>${assets.style}</style>
</head>
<body class="standalone">
<script type="application/json" id="reports">${toJson(reports).replaceAll("<", "\\u003c")}</script>
<script nonce="report">${assets.script}</script>
</body>
</html>
`;
}
