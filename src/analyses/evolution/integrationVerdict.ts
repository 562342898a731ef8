// What an integration has shown, in words.
import { norm } from "../../linalg/dense/arithmetic";
import type { Ending, Integration } from "../../methods/evolution";
import { counted, formatNumber } from "../../report/numbers";
import type { Outcome } from "../analysis";

/** Rounding errors may exceed the tolerance up to this share of the result, with a warning. */
const ROUNDING_LIMIT = 1e-6;
/** Equal steps that leave a larger relative error give no usable answer. */
const USELESS = 0.25;

const NOTES: Record<Integration["evidence"], string> = {
  local: "The errors of the steps and of rounding, carried to the end by a bound on ‖exp(tA)‖.",
  repeat: "From a second run with other steps, on data disturbed by rounding errors.",
  halving: "From the distance between runs whose steps differ by a factor of two.",
};

const FAILURES: Record<Exclude<Ending, "reached">, (time: string) => string> = {
  "blow-up": (time) => `The solution blows up at t ≈ ${time}.`,
  overflow: (time) => `The solution grows beyond the range of double precision at t ≈ ${time}.`,
  singular: (time) => `Incomplete: the forcing is singular at t ≈ ${time}, and cannot be integrated past it.`,
  stalled: (time) => `Incomplete: the steps vanish at t ≈ ${time}, where the reaction is singular or discontinuous.`,
  exhausted: (time) =>
    `Incomplete: the work allowed reaches only t = ${time}. Raise the tolerance or maxSteps, or shorten the time.`,
  stiff: (time) => `Incomplete: the reaction is too stiff from t = ${time} on. Choose rosenbrock.`,
};

export interface Request {
  /** Signed. */
  reached: number;
  /** Missing when equal steps were asked for without one. */
  tolerance?: number;
  hasEqualSteps: boolean;
  isEstimated: boolean;
}

type Verdict = Pick<Outcome, "status" | "summary" | "errors" | "findings">;

function failure(ending: Exclude<Ending, "reached">, { reached, hasEqualSteps }: Request): Verdict {
  const time = formatNumber(reached, ending === "overflow" ? 4 : 6);
  const summary = hasEqualSteps
    ? `The computed solution blows up at t ≈ ${time}: the true one does, or the steps are too long. Leave out steps to find out.`
    : FAILURES[ending](time);
  const message = `The results are those at t = ${time}, the last time reached.`;
  return { status: "incomplete", summary, findings: [{ severity: "warning", message, option: "time" }] };
}

export function integrationVerdict(run: Integration, request: Request): Verdict {
  if (run.ending !== "reached") return failure(run.ending, request);
  const { tolerance, hasEqualSteps } = request;
  const [size, peak] = [
    norm(run.states.at(-1)!),
    Math.max(...run.states.map(norm), ...run.trace.map((point) => point.norm)),
  ];
  const relative = run.error && run.error / size;
  const digits = request.isEstimated ? Math.max(3, Math.min(10, Math.floor(-Math.log10(relative)))) : 6;
  const result = `‖u(${formatNumber(request.reached)})‖ = ${formatNumber(size, digits)}`;
  const steps = counted(run.steps, hasEqualSteps ? "equal step" : "step");
  if (!request.isEstimated)
    return { status: "converged", summary: `${result} after ${steps}; their error was not estimated.` };
  const errors = [
    {
      of: "final",
      kind: "estimate" as const,
      value: run.error,
      note: `Absolute, in the 2-norm. ${NOTES[run.evidence]}`,
    },
  ];
  const accuracy = `a relative error of about ${formatNumber(relative, 1)}`;
  const summary = `${result}, with ${accuracy} after ${steps}.`;
  if (relative <= (tolerance ?? USELESS)) return { status: "converged", summary, errors };
  const warning = (message: string): Verdict["findings"] => [{ severity: "warning", message, option: "tolerance" }];
  if (!hasEqualSteps && relative <= ROUNDING_LIMIT) {
    const findings = warning(`The problem magnifies small errors, rounding included, so it allows only ${accuracy}.`);
    return { status: "converged", summary, errors, findings };
  }
  // A solution that decays or crosses zero has no relative accuracy to give.
  if (tolerance && run.error <= tolerance * peak) {
    const findings = warning(
      "The final state is so much smaller than earlier ones that the tolerance holds only relative to those.",
    );
    return {
      status: "converged",
      summary: `${result}, with an absolute error of about ${formatNumber(run.error, 1)}.`,
      errors,
      findings,
    };
  }
  const reason = hasEqualSteps
    ? "Take more steps, or leave their choice to the method."
    : "The problem is too sensitive for this tolerance.";
  const doubt = Number.isFinite(relative) ? `with ${accuracy}` : "but another run does not confirm it";
  return { status: "incomplete", summary: `Incomplete: ${result}, ${doubt}. ${reason}`, errors };
}
