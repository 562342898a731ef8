import assert from "node:assert/strict";
import * as vscode from "vscode";
import { until } from "../support/until";
import * as host from "./support";

const { diagnosticLike, execute, noDiagnostics, openText, ownDiagnostics, replaceText, touchAndSave } = host;
const linear = (A, analyses = "") => `{\n"system": { "type": "linear", "A": ${A} },\n"analyses": [\n${analyses}\n]\n}`;
const market = (...entries) =>
  `%%MatrixMarket matrix coordinate real general\n2 2 ${entries.length}\n${entries.join("\n")}\n`;
const lensTitles = async (uri) =>
  (await execute("vscode.executeCodeLensProvider", uri)).map(({ command }) => command.title);
const lensLike = (uri, pattern) =>
  until(async () => (await lensTitles(uri)).some((title) => pattern.test(title)), `a lens like ${pattern}`);

describe("diagnostics", () => {
  before(() => host.setSetting("timeBudget", 600));
  afterEach(async () => {
    await execute("workbench.action.files.saveAll");
    await host.closeEditors();
  });

  it("follow the unsaved text of a system file", async () => {
    const editor = await openText("typing.system.json", linear("[[-1, 0], [0, -2]]"));
    await replaceText(editor, "[0, -2]", "[0]");
    const { range, severity } = await diagnosticLike(editor.document.uri, /Row 2 must be a list of 2/);
    assert.deepEqual([editor.document.getText(range), severity], ["[0]", vscode.DiagnosticSeverity.Error]);
    await replaceText(editor, "[0]", "[0, 1]");
    await noDiagnostics(editor.document.uri);
  });

  it("mark a missing file until it appears, and a fault inside it in both files", async () => {
    const { document } = await openText("missing.system.json", linear('"late.mtx"'));
    assert.equal(document.getText((await diagnosticLike(document.uri, /does not exist/)).range), '"late.mtx"');
    // The watcher of a new folder takes a moment to start, so the file is written until it is noticed.
    const write = (entry, isNoticed) =>
      until(async () => {
        await host.writeInWorkspace("late.mtx", market(entry));
        await new Promise((done) => setTimeout(done, 1500));
        return isNoticed();
      }, "the change to be noticed");
    await write("3 1 1", () => ownDiagnostics(host.inWorkspace("late.mtx")).length > 0);
    assert.equal(ownDiagnostics(host.inWorkspace("late.mtx"))[0].range.start.line, 2);
    await diagnosticLike(document.uri, /^late\.mtx:3/);
    await write("1 1 1", () => ownDiagnostics(document.uri).length === 0);
    await noDiagnostics(host.inWorkspace("late.mtx"));
  });

  it("do not repeat what the schema says", async () => {
    const entries = '{ "run": "abscissa", "epsilom": 1 },\n{ "run": "abscissa", "epsilon": -1 }';
    const { uri } = (await openText("schema.system.json", linear("[[1]]", entries))).document;
    await diagnosticLike(uri, /epsilon.*found -1/);
    const onMisspelling = () => vscode.languages.getDiagnostics(uri).filter(({ range }) => range.start.line === 3);
    await until(() => onMisspelling().length === 1 && onMisspelling()[0].source !== "Resolvent", "the schema's alone");
    assert.match(onMisspelling()[0].message, /unknown here.*epsilon/);
  });

  it("mark the unsaved text of a Matrix Market file, and its instability on save", async () => {
    const editor = await openText("edited.mtx", market("1 1 -1", "2 2 -3"));
    const { uri, languageId } = editor.document;
    assert.equal(languageId, "matrix-market");
    await replaceText(editor, "2 2 -3", "2 7 -3");
    assert.equal((await diagnosticLike(uri, /7/)).range.start.line, 3);
    await replaceText(editor, "2 7 -3", "2 2 3");
    await editor.document.save();
    await diagnosticLike(uri, /Unstable: rightmost eigenvalue 3\./);
    assert.equal(ownDiagnostics(uri).length, 1);
  });

  it("put instability on the matrix, open its evidence, and clear on an edit", async () => {
    const A = "[[0.09, 2.52], [-2.52, 0.09]]";
    const editor = await openText("unstable.system.json", linear(A));
    const { uri } = editor.document;
    await touchAndSave(editor);
    const { range } = await diagnosticLike(uri, /Unstable: rightmost eigenvalue 0\.09 ± 2\.52i/);
    assert.equal(editor.document.getText(range), A);
    const [{ command }] = await execute("vscode.executeCodeActionProvider", uri, range, "quickfix");
    assert.equal((await execute(command.command, ...command.arguments)).values.stable, false);
    assert.equal(ownDiagnostics(uri).length, 1);
    await replaceText(await vscode.window.showTextDocument(uri), "0.09", "-1");
    await noDiagnostics(uri);
  });

  it("warn of a small stability radius, and clear when a data file changes", async () => {
    await host.writeInWorkspace("fragile.mtx", market("1 1 -1", "1 2 33333", "2 2 -1.0001"));
    const editor = await openText("fragile.system.json", linear('"fragile.mtx"'));
    await touchAndSave(editor);
    await diagnosticLike(editor.document.uri, /Stable, but a perturbation of norm 3e-5 destabilises it/);
    await host.writeInWorkspace("fragile.mtx", market("1 1 -1", "2 2 -1"));
    await noDiagnostics(editor.document.uri);
  });

  it("mark a failed expectation on save, and show each answer in its lens", async () => {
    const entries = '{ "run": "inspect", "expect": { "rows": 3 } },\n{ "run": "eigenvalues" }';
    const editor = await openText("expect.system.json", linear("[[-4]]", entries));
    const { uri } = editor.document;
    await touchAndSave(editor);
    assert.equal(editor.document.getText((await diagnosticLike(uri, /rows is 1, but/)).range), "3");
    await lensLike(uri, /^\$\(error\).A real diagonal 1 × 1 matrix/);
    await lensLike(uri, /^\$\(pass\).Stable: rightmost eigenvalue −4/);
    await replaceText(editor, "-4", "-5");
    await until(async () => (await lensTitles(uri)).length === 3, "the answers to go");
  });

  it("come from a lens's run too", async () => {
    const { uri } = (await openText("lens.system.json", linear("[[2]]", '{ "run": "eigenvalues" }'))).document;
    const { command } = (await execute("vscode.executeCodeLensProvider", uri)).at(-1);
    assert.equal((await execute(command.command, ...command.arguments)).analysis, "eigenvalues");
    await diagnosticLike(uri, /Unstable/);
    await lensLike(uri, /Unstable: rightmost eigenvalue 2/);
  });

  it("can be turned off", async () => {
    const editor = await openText("off.system.json", linear("[[1]]", '{ "run": "abscissa", "epsilon": -1 }'));
    const { uri } = editor.document;
    await touchAndSave(editor);
    await diagnosticLike(uri, /Unstable/);
    await host.setSetting("mathematics", false);
    try {
      await until(() => ownDiagnostics(uri).length === 1, "the finding to go");
      await replaceText(editor, "-1", "-2");
      await editor.document.save();
      await diagnosticLike(uri, /found -2/);
      assert.ok(!(await lensTitles(uri)).some((title) => /Unstable/.test(title)));
      assert.match(await execute("resolvent.check", uri), /^Unstable/);
    } finally {
      await host.setSetting("mathematics", undefined);
    }
  });

  it("give up at the time budget, and go on to the next file", async () => {
    await host.setSetting("timeBudget", 0.3);
    try {
      const endless = Array(500).fill('{ "run": "pseudospectra", "points": 400 }').join(",\n");
      await touchAndSave(await openText("slow.system.json", linear('{ "gallery": "grcar", "n": 600 }', endless)));
      await diagnosticLike((await openText("next.system.json", linear("[[1], [2, 3]]"))).document.uri, /Row 2/);
    } finally {
      await host.setSetting("timeBudget", 600);
    }
  });

  it("of the Testing view's run are those of its tests", async () => {
    const api = await host.extensionApi();
    const entry = '{ "run": "inspect", "title": "Sizes", "expect": { "rows": 1, "cols": "> 5" } }';
    const { uri } = (await openText("tested.system.json", linear("[[-4]]", entry))).document;
    const sizes = await until(() => api.testItems()?.get(uri.fsPath)?.children.get("0"), "the tests");
    assert.deepEqual(
      [sizes.label, ...[...sizes.children].map(([, { label }]) => label)],
      ["Sizes", "rows: 1", "cols: > 5"],
    );
    await until(async () => (await execute("testing.runCurrentFile"), ownDiagnostics(uri).length > 0), "the run");
    assert.match(ownDiagnostics(uri)[0].message, /^cols is 1, but/);
    await vscode.workspace.fs.delete(uri);
    await until(() => !api.testItems().get(uri.fsPath), "the tests to go");
  });
});
