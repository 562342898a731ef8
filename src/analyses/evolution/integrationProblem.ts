// From the options of `integrate` to the problem that the integrators take.
import * as cx from "../../linalg/complex";
import { axpy, largestPart, scale } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { apply } from "../../linalg/matrix";
import { type EvolutionProblem, type ForcingTerm, reactionOf } from "../../methods/evolution";
import { InputError } from "../../report/inputError";
import { counted } from "../../report/numbers";
import { evaluate } from "../../systems/formula/evaluate";
import { contains, type Expression, type Formula } from "../../systems/formula/parse";
import { coordinatesOf } from "../../systems/mesh";
import { orderOf } from "../../systems/splitForm";
import type { VectorSource } from "../../systems/vectorSource";
import { forcingTerms, linearPartOf, type Snapshots, type TimeSystem } from "./shared";

export const REACTION_VARIABLES = ["u", "t", "x", "y", "z"];

interface Given {
  initial?: VectorSource;
  time: number;
  forcing: { vector: VectorSource; f: Formula }[];
  input: Formula[];
  reaction?: Formula;
}

function inputTerms({ B }: TimeSystem, input: Formula[]): ForcingTerm[] {
  if (input.length > 0 && input.length !== B?.cols) {
    const remedy = B
      ? `The system has ${counted(B.cols, "input")}. Give a formula for each.`
      : "The system has no B. Use forcing.";
    throw new InputError(remedy, { option: "input" });
  }
  return input.map((f, k) => ({ vector: apply(B!, Dense.unit(input.length, k)), f }));
}

/** f(−t). */
function mirrored(f: Formula): Formula {
  function mirror(node: Expression): Expression {
    if (node.kind === "variable")
      return { kind: "binary", operator: "*", left: { kind: "number", re: -1, im: 0 }, right: node };
    if (node.kind === "call") return { ...node, argument: mirror(node.argument) };
    return node.kind === "binary" ? { ...node, left: mirror(node.left), right: mirror(node.right) } : node;
  }
  return { ...f, root: mirror(f.root) };
}

function reactionOn(system: TimeSystem, formula: Formula, initial: Dense): NonNullable<EvolutionProblem["reaction"]> {
  const axes = system.mesh?.axes.length ?? 0;
  const uses = (test: (index: number) => boolean): boolean =>
    contains(formula.root, (part) => part.kind === "variable" && test(part.index));
  const refuse = (message: string): never => {
    throw new InputError(message, { option: "reaction" });
  };
  if (uses((index) => index >= 2 + axes))
    refuse(`On this system the reaction may use ${REACTION_VARIABLES.slice(0, 2 + axes).join(", ")}.`);
  const reaction = reactionOf(formula, initial.rows, uses((index) => index >= 2) ? coordinatesOf(system.mesh) : []);
  if (!Number.isFinite(largestPart(reaction(initial, 0))))
    refuse("The reaction is not finite at the initial state. Change one of them.");
  return reaction;
}

/** A negative time is reached by integrating forwards in −t. */
export function integrationProblem(system: TimeSystem, given: Given): EvolutionProblem {
  const forcing = [...forcingTerms(system, given.forcing), ...inputTerms(system, given.input)];
  const initial = given.initial?.vector(system) ?? Dense.from(orderOf(system), 1, () => Number(forcing.length === 0));
  const reaction = given.reaction && reactionOn(system, given.reaction, initial);
  const sign = given.time < 0 ? -1 : 1;
  const problem = { linear: linearPartOf(system, sign), initial, time: Math.abs(given.time), forcing, reaction };
  if (sign > 0) return problem;
  return {
    ...problem,
    forcing: forcing.map(({ vector, f }) => ({ vector: scale(-1, vector), f: mirrored(f) })),
    reaction: reaction && ((u, time) => scale(-1, reaction(u, -time))),
  };
}

/** y = C u + D × input at the snapshots, if the system has outputs. */
export function observed({ C, D }: TimeSystem, input: Formula[], { times, states }: Snapshots): Snapshots | undefined {
  if (!C) return undefined;
  const outputs = states.map((state, k) => {
    const values = input.map((f) => evaluate(f, times[k]));
    const y = apply(C, state);
    return D && values.length > 0 && values.every(cx.isFinite) ? axpy(1, apply(D, Dense.vector(values)), y) : y;
  });
  return { times, states: outputs };
}
