import { existsSync } from "node:fs";
import path from "node:path";

const folder = process.env.RESOLVENT_DATA ?? path.resolve(__dirname, "../../../shared/data");

export const dataPath = (...parts) => path.join(folder, ...parts);

/** Like `it`, but reported as skipped when the public data sets are not beside the project. */
export const itWithData = (title, body) => (existsSync(folder) ? it : it.skip)(title, body);
