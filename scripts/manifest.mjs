// The `contributes` section of package.json, from the declarations of the analyses.
// The lists `resolvent.…` in the conditions hold paths, and are kept by src/extension/workspace/menus.ts.
const named = (pattern) => `resourceFilename =~ ${pattern}`;
const listed = (list) => `resourcePath in resolvent.${list}`;
const unlisted = (list) => `resourcePath not in resolvent.${list}`;
const either = (...conditions) => `(${conditions.join(" || ")})`;

const isSystemFile = named(/\.system\.jsonc?$/i);
const isMatrixFile = `!explorerResourceIsFolder && ${either(
  named(/\.(mtx|mat|np[yz]|csv|tsv|xlsx|[rcip][surhz]a|hb|(mm|rb|txt|dat|json)\.gz)(\.gz)?$/i),
  // Capitals only: model.c and model.m are programs.
  named(/\.[A-EKM](\.gz)?$/),
  `${named(/\.(txt|dat)$/i)} && ${unlisted("unrelated")}`,
  listed("matrices"),
)}`;
const isAnalysable = either(isSystemFile, isMatrixFile);
/** The files that can hold a whole system. */
const mayHoldSeveral = named(/\.(jsonc?|mat|npz|xlsx)(\.gz)?$/i);
const isSourceCode = either("editorLangId =~ /^(matlab|octave|python|julia)$/", "resourceExtname == .m");

/** An analysis is offered unless it is known not to apply. */
function offered({ name, systems, needs }) {
  const conditions = [unlisted(`unfit.${name}`)];
  if (needs === "ports") conditions.push(either(mayHoldSeveral, listed("withInputs")));
  else if (!systems.includes("linear")) conditions.push(mayHoldSeveral);
  return conditions.join(" && ");
}

const command = (name, title, more) => ({ command: `resolvent.${name}`, title, category: "Resolvent", ...more });
const item = (name, group, when) => ({ command: `resolvent.${name}`, group, when });

function menus(analyses) {
  const onFiles = [
    item("analyse", "resolvent@1", isAnalysable),
    { submenu: "resolvent.analyses", group: "resolvent@2", when: isAnalysable },
  ];
  return {
    "explorer/context": [...onFiles, item("newSystemFile", "resolvent@3", "explorerResourceIsFolder")],
    "editor/context": [item("analyseSelection", "resolvent@0", `editorHasSelection && ${isSourceCode}`), ...onFiles],
    "editor/title": [
      item("analyse", "navigation", isAnalysable),
      item("view", "navigation", `${isMatrixFile} && activeEditor == workbench.editors.files.textFileEditor`),
    ],
    "file/newFile": [item("newSystemFile", "file")],
    "resolvent.analyses": [
      ...analyses.map((analysis, index) => item(analysis.name, `analyses@${index}`, offered(analysis))),
      item("check", "file@1"),
      item("view", "file@2", `!(${isSystemFile})`),
      item("newSystemFileFromMatrices", "file@3", `!(${isSystemFile})`),
    ],
    commandPalette: [
      item("analyseSelection", undefined, "editorHasSelection"),
      item("newSystemFileFromMatrices", undefined, "false"),
    ],
  };
}

function walkthrough() {
  const link = (text, name, given) =>
    `[${text}](command:${name}${given ? `?${encodeURIComponent(JSON.stringify([given]))}` : ""})`;
  const step = (id, title, doneBy, ...lines) => ({
    id,
    title,
    description: lines.join("\n"),
    media: { markdown: `media/walkthrough/${id}.md` },
    completionEvents: [`onCommand:${doneBy}`],
  });
  return {
    id: "start",
    title: "Get Started with Resolvent",
    description: "Is it stable, how robustly, and how sure is the answer?",
    steps: [
      step(
        "example",
        "See a first plot",
        "resolvent.openExample",
        "Eigenvalues can mislead. See how far a tiny perturbation moves those of the Grcar matrix.",
        link("Open the Grcar Example", "resolvent.openExample", "pseudospectra/grcar"),
        `Or ${link("choose another example", "resolvent.openExample")}.`,
      ),
      step(
        "matrices",
        "Analyse your own matrix",
        "resolvent.analyse",
        "Right-click a matrix file and choose **Analyse with Resolvent**. Binary files open in the matrix viewer.",
        link("Choose a File", "resolvent.analyse"),
      ),
      step(
        "system",
        "Describe a system",
        "resolvent.newSystemFile",
        "A system file joins matrices into a descriptor, polynomial, delay or nonlinear system, and lists its analyses.",
        link("New System File", "resolvent.newSystemFile"),
      ),
      step(
        "checks",
        "Keep it checked",
        "workbench.view.testing.focus",
        "Saving checks stability, and each expectation is a test.",
        link("Show the Tests", "workbench.view.testing.focus"),
      ),
    ],
  };
}

const configuration = {
  title: "Resolvent",
  properties: {
    "resolvent.diagnostics.mathematics": {
      type: "boolean",
      default: true,
      scope: "resource",
      description:
        "On saving a system file or a .mtx file, check its stability and run its analyses; mark the findings.",
    },
    "resolvent.diagnostics.timeBudget": {
      type: "number",
      default: 5,
      minimum: 0.1,
      maximum: 3600,
      scope: "resource",
      description: "The seconds that those checks may take after a save.",
    },
  },
};

function editor(viewType, displayName, priority, patterns) {
  return { viewType, displayName, priority, selector: patterns.map((filenamePattern) => ({ filenamePattern })) };
}

export function contributions(catalogue) {
  const analyses = catalogue.filter(({ hidden }) => !hidden);
  const TEXT = "mtx,mm,csv,tsv,rua,rsa,cua,rb,hb,A,B,C,D,E,K,M";
  return {
    commands: [
      { command: "resolvent.analyse", title: "Analyse with Resolvent", icon: "$(graph-scatter)" },
      ...analyses.map(({ name, title }) => command(name, title)),
      command("analyseSelection", "Analyse Selected Matrix"),
      command("check", "Check File"),
      command("view", "View Matrix", { icon: "$(table)" }),
      command("newSystemFile", "New System File…"),
      command("newSystemFileFromMatrices", "New System File from Matrices…"),
      command("openExample", "Open Example…"),
    ],
    submenus: [{ id: "resolvent.analyses", label: "Resolvent" }],
    menus: menus(analyses),
    configuration,
    languages: [
      { id: "jsonc", filenamePatterns: ["*.system.json"] },
      {
        id: "matrix-market",
        aliases: ["Matrix Market"],
        extensions: [".mtx"],
        firstLine: "^%%MatrixMarket\\b",
        configuration: "./media/matrix-market.language.json",
      },
    ],
    grammars: [
      { language: "matrix-market", scopeName: "source.matrix-market", path: "./media/matrix-market.tmLanguage.json" },
    ],
    jsonValidation: [{ fileMatch: ["*.system.json", "*.system.jsonc"], url: "./dist/system.schema.json" }],
    customEditors: [
      editor("resolvent.report", "Resolvent Report", "default", ["*.report.json"]),
      editor("resolvent.matrix", "Matrix Viewer", "default", ["*.{mat,npy,npz,xlsx}", `*.{mat,npy,${TEXT}}.gz`]),
      editor("resolvent.textMatrix", "Matrix Viewer", "option", [`*.{txt,dat,json,${TEXT}}`]),
    ],
    walkthroughs: [walkthrough()],
  };
}
