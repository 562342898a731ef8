// The entry of the matrix viewer.
import { fromJson } from "../../src/report/json";
import type { ToViewer } from "../../src/report/viewerProtocol";
import { onThemeChange } from "../charts/theme";
import { post } from "../host";
import { Viewer } from "./viewer";

const viewer = new Viewer(post);
onThemeChange(() => viewer.drawPicture());
window.addEventListener(
  "message",
  ({ data }) => typeof data === "string" && viewer.receive(fromJson(data) as ToViewer),
);
post({ kind: "ready" });
