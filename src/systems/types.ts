// The systems that analyses work on. They are plain data and matrices, so they can cross to a helper thread.
import type { Matrix } from "../linalg/matrix";
import type { Formula } from "./formula/parse";

/** The tensor grid on which a gallery operator lives: the coordinates of the unknowns, x varying fastest. */
export interface Mesh {
  axes: number[][];
}

interface SystemBase {
  mesh?: Mesh;
}

interface Ports {
  B?: Matrix;
  C?: Matrix;
  D?: Matrix;
}

/** E x′ = A x + B u, y = C x + D u; x(k + 1) takes the place of x′ in discrete time. */
export interface LinearSystem extends SystemBase, Ports {
  type: "linear";
  A: Matrix;
  E?: Matrix;
  discrete?: boolean;
}

/** Σ zⁱ Aᵢ, constant term first. */
export interface PolynomialSystem extends SystemBase, Ports {
  type: "polynomial";
  coefficients: Matrix[];
}

/** x′ = A x + Σ Aᵢ x(t − τᵢ). */
export interface DelaySystem extends SystemBase, Ports {
  type: "delay";
  A: Matrix;
  delays: { tau: number; A: Matrix }[];
}

/** Σ fᵢ(z) Aᵢ. */
export interface NonlinearSystem extends SystemBase {
  type: "nonlinear";
  terms: { matrix: Matrix; f: Formula }[];
}

/** A = I ⊗ M₁ + M₂ ⊗ I, and so on: the first factor acts on the index that varies fastest. */
export interface KroneckerSystem extends SystemBase, Ports {
  type: "kronecker";
  factors: Matrix[];
}

export type System = LinearSystem | PolynomialSystem | DelaySystem | NonlinearSystem | KroneckerSystem;
export type SystemType = System["type"];
export type SystemOf<Type extends SystemType> = Extract<System, { type: Type }>;
