// The entry that VS Code loads: it runs the bundled *.host.ts suites with mocha, inside the extension host.
import { readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import Mocha from "mocha";

export async function run() {
  const mocha = new Mocha({ timeout: 120_000, grep: process.env.RESOLVENT_HOST_GREP || undefined });
  for (const name of readdirSync(__dirname).filter((file) => file.endsWith(".host.js")))
    mocha.addFile(path.join(__dirname, name));
  const results = [];
  await new Promise((done) =>
    mocha
      .run(done)
      .on("pass", (test) => results.push({ title: test.fullTitle() }))
      .on("fail", (test, error) => results.push({ title: test.fullTitle(), failure: error.stack })),
  );
  // A killed host also exits with 0, so the verdict travels in this file.
  writeFileSync(process.env.RESOLVENT_HOST_RESULTS, JSON.stringify(results));
}
