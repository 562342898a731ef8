// What left and right vectors together prove about a matrix (Zwaan and Hochstenbach 2017, Theorem 3 and Corollary 15).
import * as cx from "../../linalg/complex";
import { adjointTimes, multiply, subtract } from "../../linalg/dense/arithmetic";
import { sideBySide } from "../../linalg/dense/blocks";
import type { Dense } from "../../linalg/dense/dense";
import { eigen } from "../../linalg/dense/eigen";
import { qr } from "../../linalg/dense/qr";
import { norm2, singularValues } from "../../linalg/dense/svd";
import { apply, applyAdjoint, type Matrix } from "../../linalg/matrix";
import { norm2Bound } from "../../linalg/structure";
import type { ErrorStatement } from "../../report/types";
import type { Eigenpair } from "./quality";
import { solveProjected } from "./singularity";

/** κ(X) takes the whole eigenvector matrix, and means nothing when that is nearly singular. */
const [MAX_ORDER, MAX_CONDITION] = [400, 1e10];

/** For orthonormal V and W, R and S with A V − R in span V and A* W − S in span W, where R ⊥ W and S ⊥ V. */
export function obliqueResiduals(A: Matrix, V: Dense, W: Dense): { R: Dense; S: Dense } | undefined {
  const residual = (image: Dense, basis: Dense, test: Dense): Dense | undefined => {
    const quotient = solveProjected(adjointTimes(test, basis), adjointTimes(test, image));
    return quotient && subtract(image, multiply(basis, quotient));
  };
  const [R, S] = [residual(apply(A, V), V, W), residual(applyAdjoint(A, W), W, V)];
  return R && S && { R, S };
}

function subspaceStatement(A: Matrix, pairs: Eigenpair[]): ErrorStatement[] {
  const [V, W] = (["right", "left"] as const).map((side) => qr(sideBySide(pairs.map((pair) => pair[side]))).Q);
  const residuals = obliqueResiduals(A, V, W);
  if (!residuals) return [];
  const note =
    "The spans of the right and of the left vectors are both invariant for A − R V* − W S*, a change of this 2-norm.";
  return [
    { of: "invariant subspaces", kind: "residual", value: Math.max(norm2(residuals.R), norm2(residuals.S)), note },
  ];
}

function bauerFikeStatement(A: Matrix, pairs: Eigenpair[]): ErrorStatement[] {
  if (A.rows > MAX_ORDER) return [];
  const sizes = singularValues(eigen(A.toDense()).right);
  const condition = sizes[0] / sizes.at(-1)!;
  if (!(condition < MAX_CONDITION)) return [];
  const bounds = pairs.map((pair) => {
    const rounding = 4 * Number.EPSILON * (norm2Bound(A) + cx.abs(pair.value));
    return (
      Math.sqrt(condition * pair.condition) *
      Math.sqrt(pair.residual + rounding) *
      Math.sqrt(pair.leftResidual + rounding)
    );
  });
  const note =
    "Two-sided Bauer–Fike: an eigenvalue lies within √(κ(X) κ ‖r‖ ‖s‖) of each, X being the eigenvector matrix.";
  return [{ of: "eigenvalues", kind: "bound", value: Math.max(...bounds), note }];
}

export function twoSidedBounds(A: Matrix, pairs: Eigenpair[]): ErrorStatement[] {
  return pairs.length ? [...bauerFikeStatement(A, pairs), ...subspaceStatement(A, pairs)] : [];
}
