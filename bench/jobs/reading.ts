// Reading a Matrix Market file, at two sizes a factor of ten apart.
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { readMatrixFile } from "../../src/formats/read";
import { Random } from "../../src/linalg/random";
import type { Job } from "../job";

const [PER_COLUMN, COLUMNS_AT_ONCE] = [10, 1000];

function readingJob(name: string, order: number, beside?: Job["beside"]): Job {
  return {
    name,
    description: `A .mtx file with ${PER_COLUMN * order} entries of full precision`,
    beside,
    async prepare() {
      const folder = mkdtempSync(path.join(tmpdir(), "resolvent-"));
      const [file, random] = [path.join(folder, "A.mtx"), new Random()];
      process.on("exit", () => rmSync(folder, { recursive: true }));
      writeFileSync(file, `%%MatrixMarket matrix coordinate real general\n${order} ${order} ${PER_COLUMN * order}\n`);
      for (let first = 0; first < order; first += COLUMNS_AT_ONCE) {
        const lines = Array.from({ length: PER_COLUMN * COLUMNS_AT_ONCE }, (_, k) => {
          const col = first + Math.floor(k / PER_COLUMN);
          return `${1 + ((col + (k % PER_COLUMN) ** 3) % order)} ${col + 1} ${random.normal()}\n`;
        });
        appendFileSync(file, lines.join(""));
      }
      return async () => (await readMatrixFile(file))[0].matrix.re.length;
    },
  };
}

export const jobs: Job[] = [readingJob("reading", 1e5), readingJob("reading_tenfold", 1e6, { name: "reading" })];
