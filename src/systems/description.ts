// The `system` object of a system file: its schema, and the checked System that it describes.
import * as z from "zod";
import { Dense } from "../linalg/dense/dense";
import type { Matrix } from "../linalg/matrix";
import { InputError } from "../report/inputError";
import * as fields from "./fields";
import { isSizeless, loadSources, matrixField, type MatrixSource, type Origin, shapeOf } from "./matrixSource";
import { orderOf } from "./splitForm";
import type { Mesh, System } from "./types";
import { vectorField, type VectorSource } from "./vectorSource";

const matrix = (description: string): fields.Field<MatrixSource> => matrixField().describe(description);
const listOf = <Item extends z.ZodType>(item: Item, least: number, what: string): z.ZodArray<Item> =>
  z.array(item, { error: `Expected a list of ${what}.` }).min(least, { error: `Expected at least ${least} ${what}.` });

const ports = {
  B: vectorField().optional().describe("The input matrix, a column for each input."),
  C: vectorField().optional().describe("The output matrix, a row for each output."),
  D: matrix("The feedthrough; zero if left out.").optional(),
};

export const systemSchemas = {
  linear: fields.record({
    type: z.literal("linear").describe("E x′ = A x + B u, y = C x + D u."),
    A: matrix("The state matrix."),
    E: matrix("The mass matrix, which may be singular; the identity if left out.").optional(),
    ...ports,
    discrete: fields.flag().optional().describe("Whether time is discrete: E x(k + 1) = A x(k) + B u(k)."),
  }),
  polynomial: fields.record({
    type: z.literal("polynomial").describe("Σ zⁱ Aᵢ."),
    coefficients: listOf(matrixField(), 2, "matrices").describe("A₀, A₁, …: the constant term first."),
    ...ports,
  }),
  delay: fields.record({
    type: z.literal("delay").describe("x′ = A x + Σ Aᵢ x(t − τᵢ)."),
    A: matrix("The undelayed matrix."),
    delays: listOf(
      fields.record({
        tau: fields.nonnegative().describe("The delay."),
        A: matrix("The matrix of the delayed state."),
      }),
      1,
      "delays",
    ).describe("The delayed terms."),
    ...ports,
  }),
  nonlinear: fields.record({
    type: z.literal("nonlinear").describe("Σ fᵢ(z) Aᵢ."),
    terms: listOf(
      fields.record({ matrix: matrix("The matrix Aᵢ."), f: fields.formula("z").describe("The formula fᵢ(z).") }),
      1,
      "terms",
    ).describe("The terms of the sum."),
  }),
  kronecker: fields.record({
    type: z.literal("kronecker").describe("A = I ⊗ M₁ + M₂ ⊗ I, assembled only where it must be."),
    factors: listOf(matrixField(), 2, "matrices").describe(
      "M₁, M₂, …; the first acts on the index that varies fastest.",
    ),
    ...ports,
  }),
};

type Described = z.output<(typeof systemSchemas)[keyof typeof systemSchemas]>;

/** Square matrices of one order, which the first that is not "identity" sets. */
function squares(sources: MatrixSource[]): Matrix[] {
  const leader = sources.find(({ loaded }) => loaded) ?? sources[0];
  const first = leader.matrix();
  if (first.rows !== first.cols) leader.refuse(`The matrix is ${shapeOf(first)}, but must be square.`);
  if (first.rows === 0) leader.refuse("The matrix is empty. Choose one with entries.");
  return sources.map((source) => source.matrix(first.rows, first.rows));
}

function withPorts(system: System, { B, C, D }: { B?: VectorSource; C?: VectorSource; D?: MatrixSource }): System {
  const n = orderOf(system);
  const isMatrix = (source: VectorSource): boolean => Boolean(source.loaded) || isSizeless(source.written);
  const input = B && (isMatrix(B) ? B.matrix(n) : B.vector(system));
  const output = C && (isMatrix(C) ? C.matrix(undefined, n) : C.vector(system).transpose());
  // A scalar zero stands for no feedthrough of any size, as in MATLAB's ss(A, B, C, 0).
  const isNone = D?.loaded instanceof Dense && D.loaded.re.length === 1 && !D.loaded.im && D.loaded.re[0] === 0;
  const feedthrough = isNone ? undefined : D?.matrix(output?.rows, input?.cols);
  return {
    ...system,
    ...(input && { B: input }),
    ...(output && { C: output }),
    ...(feedthrough && { D: feedthrough }),
  };
}

function assemble(described: Described): System {
  const meshOf = (sources: MatrixSource[]): Mesh | undefined => sources.find(({ mesh }) => mesh)?.mesh;
  switch (described.type) {
    case "linear": {
      // A lone matrix may have any shape; analyses that need a square one say so.
      const sources = described.E ? [described.A, described.E] : [described.A];
      const [A, E] = (described.E ?? described.B ?? described.C) ? squares(sources) : [described.A.matrix()];
      return withPorts({ type: "linear", A, E, discrete: described.discrete, mesh: meshOf(sources) }, described);
    }
    case "polynomial":
      return withPorts(
        { type: "polynomial", coefficients: squares(described.coefficients), mesh: meshOf(described.coefficients) },
        described,
      );
    case "delay": {
      const sources = [described.A, ...described.delays.map(({ A }) => A)];
      const [A, ...delayed] = squares(sources);
      const delays = described.delays.map(({ tau }, k) => ({ tau, A: delayed[k] }));
      return withPorts({ type: "delay", A, delays, mesh: meshOf(sources) }, described);
    }
    case "nonlinear": {
      const sources = described.terms.map((term) => term.matrix);
      return {
        type: "nonlinear",
        terms: squares(sources).map((A, k) => ({ matrix: A, f: described.terms[k].f })),
        mesh: meshOf(sources),
      };
    }
    case "kronecker": {
      const factors = described.factors.map((source) => squares([source])[0]);
      const mesh = described.factors.every((source) => source.mesh)
        ? { axes: described.factors.flatMap((source) => source.mesh!.axes) }
        : undefined;
      return withPorts({ type: "kronecker", factors, mesh }, described);
    }
  }
}

export async function buildSystem(description: unknown, origin: Origin): Promise<System> {
  const { type } = (description ?? {}) as { type?: unknown };
  const schema = Object.entries(systemSchemas).find(([name]) => name === type)?.[1];
  if (!schema) {
    const types = Object.keys(systemSchemas).join(", ");
    throw new InputError(`A system needs a "type": one of ${types}.`, fields.within(origin.place, "type"));
  }
  const described = fields.parseWith<Described>(schema, description, origin.place);
  await loadSources(described, origin);
  return assemble(described);
}
