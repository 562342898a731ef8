import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

/** The names that programs can depend on, by subject, of the build in `dist` with the given manifest. */
export async function publicNames(dist, manifest) {
  const library = await import(pathToFileURL(path.join(dist, "index.mjs")).href);
  const { commands, configuration } = JSON.parse(readFileSync(manifest, "utf8")).contributes;
  const names = {
    commands: commands.map(({ command }) => command),
    settings: Object.keys(configuration.properties),
    library: Object.keys(library),
  };
  for (const [name, value] of Object.entries(library))
    if (typeof value === "object") names[`library.${name}`] = Object.keys(value);
  for (const { name, options, values } of library.catalogue()) {
    names[`${name}.options`] = options.flatMap(({ name, choices = [] }) => [
      name,
      ...choices.map((choice) => `${name}=${choice}`),
    ]);
    names[`${name}.values`] = Object.keys(values);
  }
  return names;
}
