import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { until } from "../support/until";
import { acceptingFirst, closeEditors, execute, inWorkspace, openText, rangeOfText, writeInWorkspace } from "./support";

const installed = (...names) =>
  path.join(vscode.extensions.getExtension("resolvent.resolvent").extensionPath, ...names);
const activeTab = () => vscode.window.tabGroups.activeTabGroup.activeTab;
let count = 0;

/** Opens the text, and returns the arguments that ask about the place marked by |. */
async function placeIn(text) {
  const { document } = await openText(`place${count++}.system.json`, text.replace("|", ""));
  return [document.uri, document.positionAt(text.indexOf("|"))];
}

async function completionsWith(wanted, text) {
  const place = await placeIn(text);
  return until(async () => {
    const { items } = await execute("vscode.executeCompletionItemProvider", ...place);
    const labels = items
      .filter(({ kind }) => kind !== vscode.CompletionItemKind.Text)
      .map(({ label }) => label.label ?? label);
    return labels.includes(wanted) && labels;
  }, `the completion ${wanted}`);
}

describe("writing a system file", () => {
  before(() =>
    writeInWorkspace("data/model.json", {
      A: [
        [-1, 0],
        [0, -2],
      ],
      B: [[1], [1]],
      C: [[1, 0]],
    }),
  );
  afterEach(closeEditors);

  it("completes from the schema what fits the place", async () => {
    assert.ok(!(await completionsWith("delays", '{ "system": { "type": "delay", | } }')).includes("coefficients"));
    await completionsWith('"abscissa"', '{ "analyses": [{ "run": | }] }');
    assert.ok(!(await completionsWith("epsilon", '{ "analyses": [{ "run": "abscissa", | }] }')).includes("which"));
    await completionsWith("radius", '{ "analyses": [{ "run": "stability-radius", "expect": { | } }] }');
    await completionsWith('"grcar"', '{ "system": { "type": "linear", "A": { "gallery": | } } }');
  });

  it("explains an option on hover", async () => {
    const place = await placeIn('{ "analyses": [{ "run": "abscissa", "se|ed": 2 }] }');
    const [{ contents }] = await until(async () => {
      const hovers = await execute("vscode.executeHoverProvider", ...place);
      return hovers.length > 0 && hovers;
    }, "the hover");
    assert.match(contents[0].value, /random choices/);
  });

  it("completes paths and variables, where a matrix may stand", async () => {
    await completionsWith("data/", '{ "system": { "type": "linear", "A": "|" } }');
    await completionsWith("model.json", '{ "system": { "type": "polynomial", "coefficients": ["data/m|"] } }');
    await completionsWith("B", '{ "system": { "type": "delay", "delays": [{ "A": "data/model.json#|" }] } }');
    await completionsWith("data/", '{ "analyses": [{ "run": "function", "b": "|" }] }');
    assert.ok(!(await completionsWith('"delay"', '{ "system": { "type": "|" } }')).includes("data/"));
  });

  it("links a path to its file, and a variable to the viewer", async () => {
    const system = { type: "linear", A: "data/model.json", E: "gone.mtx", B: "data/model.json#B" };
    const { document } = await openText("links.system.json", { system });
    const links = await execute("vscode.executeLinkProvider", document.uri);
    assert.deepEqual(
      links.map(({ range }) => document.getText(range)),
      [system.A, system.B],
    );
    assert.equal(links[0].target.fsPath, inWorkspace("data", "model.json").fsPath);
    await execute(links[1].target.path, ...JSON.parse(decodeURIComponent(links[1].target.query)));
    await until(() => activeTab()?.input?.viewType === "resolvent.textMatrix", "the viewer");
  });

  it("has a schema that accepts every example", async () => {
    const names = readdirSync(installed("examples"), { recursive: true }).filter((name) =>
      name.endsWith(".system.json"),
    );
    // One file takes each text in turn. A stray name on a line of its own shows when the schema has had its say.
    const editor = await openText("each.system.json", "{}");
    const { document } = editor;
    const marks = () => vscode.languages.getDiagnostics(document.uri).filter(({ source }) => source !== "Resolvent");
    const texts = names.map((name) => readFileSync(installed("examples", name), "utf8"));
    const parts = texts.map((text) => text.replace(/^[^]*?^\{/m, "").replace(/,?\s*\}\s*$/, ""));
    for (const [k, part] of parts.entries()) {
      const whole = new vscode.Range(document.positionAt(0), document.positionAt(Infinity));
      await editor.edit((edit) => edit.replace(whole, `{\n"stray${k}": 0,\n${part}\n}`));
      await until(() => marks().some(({ message }) => message.includes(`stray${k} `)), "the schema");
      assert.deepEqual(
        marks()
          .filter(({ range }) => range.start.line !== 1)
          .map(({ message }) => message),
        [],
        names[k],
      );
    }
    await execute("workbench.action.revertAndCloseActiveEditor");
  });

  it("starts from a template, and never over another file", async () => {
    const first = await acceptingFirst("resolvent.newSystemFile", inWorkspace("data"));
    const second = await acceptingFirst("resolvent.newSystemFile", inWorkspace("data"));
    assert.deepEqual(
      [first, second].map(({ fsPath }) => path.basename(fsPath)),
      ["linear.system.json", "linear-2.system.json"],
    );
    assert.deepEqual(
      (await execute("resolvent.analyse", first)).expectations.map(({ passed }) => passed),
      [true],
    );
  });

  it("starts from the selected matrices", async () => {
    const chosen = [
      await writeInWorkspace("data/beam_M.csv", "1,0\n0,1"),
      await writeInWorkspace("data/beam_K.csv", "4,0\n0,9"),
    ];
    const created = await acceptingFirst("resolvent.newSystemFileFromMatrices", chosen[0], chosen);
    assert.equal(created.fsPath, inWorkspace("data", "beam.system.json").fsPath);
    const { eigenvalues } = (await execute("resolvent.eigenvalues", created)).values;
    assert.deepEqual(eigenvalues.map(({ im }) => Math.round(im)).sort(), [-2, -3, 2, 3]);
  });

  it("opens a copy of an example, and keeps a copy that was edited", async () => {
    const openGrcar = async () => {
      assert.equal((await execute("resolvent.openExample", "pseudospectra/grcar")).status, "converged");
      return vscode.window.visibleTextEditors.find(({ document }) => /grcar/.test(document.fileName));
    };
    const editor = await openGrcar();
    assert.ok(!editor.document.fileName.startsWith(installed()));
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), "// mine\n"));
    await editor.document.save();
    await closeEditors();
    assert.doesNotMatch((await openGrcar()).document.getText(), /mine/);
    assert.match(readFileSync(editor.document.fileName, "utf8"), /mine/);
  });
});

describe("a selected literal", () => {
  afterEach(closeEditors);
  const cases = [
    ["model.m", "A = [-1 0; 0 -1/4];"],
    ["model.py", "np.array([[-1, 0],\n  [0, -1/4]])"],
    ["model.jl", "[-1 0; 0 -1//4+2im]"],
  ];

  async function analyse(name, literal) {
    const editor = await openText(name, `before\n${literal}\nafter\n`);
    const { start, end } = rangeOfText(editor.document, literal);
    editor.selection = new vscode.Selection(start, end);
    return execute("resolvent.analyseSelection");
  }

  for (const [name, literal] of cases) {
    it(`is analysed in ${name}`, async () => {
      assert.ok(Math.abs((await analyse(name, literal)).values.spectralAbscissa + 0.25) < 1e-12);
      assert.deepEqual(vscode.languages.getDiagnostics(inWorkspace(name)), []);
    });
  }

  it("is refused if it would need evaluating", async () => {
    assert.equal(await analyse("code.py", "[[f(1), 0], [0, 1]]"), undefined);
    assert.equal(activeTab().label, "code.py");
  });
});
