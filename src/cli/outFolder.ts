// --out: the Report, a page, the data of each chart and table, and the outputs.
import { mkdir } from "node:fs/promises";
import type { Result } from "../analyses/run";
import type { MatrixFormat } from "../formats/write";
import { chartToCsv, tableToCsv } from "../report/csv";
import { InputError } from "../report/inputError";
import { toJson } from "../report/json";
import { builtFile } from "../solver/builtFiles";
import { type FileSet, freshStem, selfContainedPage, stemOf, writeFiles } from "../solver/exports";
import { outputFiles } from "../solver/outputFiles";

export async function prepareFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(`This folder cannot be made (${code}). Give --out another.`, { file: folder });
  });
}

export async function writeResult(
  { report, outputs }: Result,
  file: string,
  folder: string,
  format: MatrixFormat,
): Promise<string[]> {
  const stem = await freshStem(folder, `${stemOf(file)}-${report.analysis}`);
  const safe = (name: string): string => name.replace(/[^\w-]+/g, "-");
  const files: FileSet = {
    [`${stem}.report.json`]: toJson(report) + "\n",
    [`${stem}.html`]: await selfContainedPage(stem, [report], builtFile(".")),
  };
  for (const chart of report.charts) files[`${stem}.chart-${safe(chart.id)}.csv`] = chartToCsv(chart);
  for (const table of report.tables) files[`${stem}.table-${safe(table.id)}.csv`] = tableToCsv(table);
  for (const output of outputs) Object.assign(files, outputFiles(output, `${stem}.${safe(output.name)}`, format));
  return writeFiles(folder, files);
}
