// The `contributes` section of package.json, from the declarations of the analyses.
const DATA_FILE = String.raw`/\.(mtx|mm|mat|np[yz]|csv|tsv|xlsx|[rcip][surhz]a|rb|hb|txt|dat|[A-EKM])(\.gz)?$/i`;
const SYSTEM_FILE = String.raw`/\.system\.jsonc?$/i`;
const analysable = `(resourceFilename =~ ${DATA_FILE} || resourceFilename =~ ${SYSTEM_FILE})`;

export function contributions(catalogue) {
  const analyses = catalogue.filter(({ hidden }) => !hidden);
  const onFiles = [
    { command: "resolvent.analyse", when: analysable, group: "resolvent@1" },
    { submenu: "resolvent.analyses", when: analysable, group: "resolvent@2" },
  ];
  return {
    commands: [
      { command: "resolvent.analyse", title: "Analyse with Resolvent", icon: "$(graph-scatter)" },
      ...analyses.map(({ name, title }) => ({ command: `resolvent.${name}`, title, category: "Resolvent" })),
    ],
    submenus: [{ id: "resolvent.analyses", label: "Resolvent" }],
    menus: {
      "explorer/context": onFiles,
      "editor/context": onFiles,
      "editor/title": [{ command: "resolvent.analyse", when: analysable, group: "navigation" }],
      "resolvent.analyses": analyses.map(({ name }, index) => ({
        command: `resolvent.${name}`,
        group: `analyses@${index}`,
      })),
    },
    languages: [{ id: "jsonc", filenamePatterns: ["*.system.json"] }],
    jsonValidation: [{ fileMatch: "*.system.json", url: "./dist/system.schema.json" }],
    customEditors: [
      {
        viewType: "resolvent.report",
        displayName: "Resolvent Report",
        selector: [{ filenamePattern: "*.report.json" }],
      },
    ],
  };
}
