// The entry of the panel, and of an exported page.
import { parseReports } from "../src/report/json";
import { onThemeChange } from "./charts/theme";
import { element } from "./dom";
import { isInEditor } from "./host";
import { Panel } from "./panel";
import { ReportView } from "./reportView";

if (isInEditor) {
  const panel = new Panel();
  onThemeChange(() => panel.redraw());
} else {
  const reports = parseReports(document.getElementById("reports")!.textContent);
  const view = new ReportView();
  const draw = (): void => view.show(reports, { isLive: false });
  document.body.append(element("header", {}, element("h1", {}, document.title)), view.verdict, view.body);
  draw();
  onThemeChange(draw);
}
