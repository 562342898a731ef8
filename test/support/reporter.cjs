// Mocha's spec reporter, closed by one plain line of totals.
const { reporters } = process.getBuiltinModule("node:module").createRequire(__filename)("mocha");

module.exports = class extends reporters.Spec {
  epilogue() {
    super.epilogue();
    console.log(`${this.stats.passes} passed, ${this.stats.failures} failed, ${this.stats.pending} skipped`);
  }
};
