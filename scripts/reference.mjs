// The reference pages, from the declarations of the analyses and of the gallery.
const NOTICE = "<!-- Generated from the declarations by `npm run generate`. -->";
const cell = (text) => text.replaceAll("|", "\\|").replaceAll("*", "\\*").replaceAll("<", "&lt;");
const code = (text) => text && `\`${text.replaceAll("|", "\\|")}\``;
const table = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");

function analysisSection({ name, title, description, systems, needs, options, values }) {
  const own = options.filter((option) => option.name !== "seed");
  const optionRows = own.map((option) => [
    code(option.name),
    cell(option.description),
    cell(option.expects),
    code(option.defaultText),
  ]);
  return [
    `## ${name}`,
    `**${title}.** ${cell(description)} Systems: ${systems.join(", ")}${needs === "ports" ? ", with inputs and outputs" : ""}.`,
    own.length > 0 && table(["option", "meaning", "takes", "default"], optionRows),
    table(
      ["value", "meaning"],
      Object.entries(values).map(([value, meaning]) => [code(value), cell(meaning)]),
    ),
  ].filter(Boolean);
}

export function analysesPage(catalogue) {
  const introduction =
    "Options have these names in a system file and in the library. On the command line, `maxSteps` is `--max-steps`. " +
    "Where no default is given, the run chooses, and its Report's `options` say what it chose. " +
    "Every analysis also takes `seed` (1), the seed of all its random choices.";
  const index = table(
    ["analysis", "in the menu"],
    catalogue.map(({ name, title, hidden }) => [`[\`${name}\`](#${name})`, hidden ? "(a click in the panel)" : title]),
  );
  return [NOTICE, "# Analyses", introduction, index, ...catalogue.flatMap(analysisSection)].join("\n\n") + "\n";
}

export function galleryPage(entries) {
  const parameter = ({ name, description, defaultText }) =>
    `${code(name)}${defaultText && ` = ${code(defaultText)}`}: ${cell(description)}`;
  const rows = entries.map(({ name, description, parameters }) => [
    code(name),
    cell(description),
    parameters.map(parameter).join("<br>"),
  ]);
  const introduction = 'Wherever a system file takes a matrix, it takes `{ "gallery": "grcar", "n": 100 }`.';
  return [NOTICE, "# The gallery", introduction, table(["name", "matrix", "parameters"], rows)].join("\n\n") + "\n";
}
