import assert from "node:assert/strict";
import { Dense } from "../../../src/linalg/dense/dense";
import { analyse } from "../../support/analyse";

export const linear = (A, E?) => ({ type: "linear", A, ...(E && { E }) });
export const grid = (gallery, parameters) => linear({ gallery, ...parameters });
export const term = (f, vector: unknown = "ones") => ({ vector, f });
export const finalOf = (report) => Dense.vector(report.values.final);

export async function converged(name, system, options) {
  const report = await analyse(name, system, options);
  assert.equal(report.status, "converged", report.summary);
  return report;
}

export const integrated = (system, options) =>
  converged("integrate", system, { compare: false, snapshots: 2, ...options });
