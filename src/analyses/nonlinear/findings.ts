// Warnings and notes on a nonlinear eigenvalue search, each on the field or option that it concerns.
import * as cx from "../../linalg/complex";
import { norm2Bound } from "../../linalg/structure";
import { targetOf } from "../../methods/eigen/selection";
import { smallestSingularValue } from "../../methods/nonlinear/enclosure";
import { polynomialCoefficients } from "../../methods/nonlinear/polynomialForm";
import { isDisc, regionContains } from "../../methods/nonlinear/regions";
import { counted, formatComplex } from "../../report/numbers";
import type { Finding } from "../../report/types";
import { describeRegion, type Study } from "./study";

/** Undefined unless the whole spectrum of a polynomial is known. */
export function infiniteCountOf({ problem, spectrum }: Study): number | undefined {
  if (!spectrum.isWhole) return undefined;
  return problem.order * (polynomialCoefficients(problem.terms)!.length - 1) - spectrum.known.length;
}

function leadingCoefficient(study: Study): Finding[] {
  const { system } = study;
  if (system.type !== "polynomial" || system.coefficients.length < 2) return [];
  const degree = system.coefficients.length - 1;
  const [leading, field] = [system.coefficients[degree], `coefficients.${degree}`];
  const size = norm2Bound(leading);
  if (size === 0)
    return [
      { severity: "warning", field, message: "The leading coefficient is zero, so the degree is lower than written." },
    ];
  const infinite = infiniteCountOf(study);
  if (infinite === 0 || (!infinite && smallestSingularValue(leading) > 1e-14 * size)) return [];
  const some = infinite ? counted(infinite, "eigenvalue is", "eigenvalues are") : "some eigenvalues are";
  const message = `The leading coefficient is singular: ${some} infinite, and a small change can bring them anywhere. Only finite ones are listed.`;
  return [{ severity: "warning", field, message }];
}

function shiftFindings({ problem, request, spectrum }: Study): Finding[] {
  const target = targetOf(request);
  if (!spectrum.run || !target || request.region) return [];
  const { shift, radius } = spectrum.run.expansion;
  const findings: Finding[] = [];
  if (cx.distance(shift, target) > 0) {
    const message = `T(z) is singular or nearly so at ${formatComplex(target)}, so the shift was moved to ${formatComplex(shift, 4)}.`;
    findings.push({ severity: "note", option: "near", message });
  }
  const outside = spectrum.pairs.filter(({ value }) => cx.distance(value, shift) >= radius).length;
  const [limit] = outside ? problem.singularities(shift, 1.1 * radius) : [];
  if (limit && limit.kind !== "removable") {
    const message =
      `${counted(outside, "eigenvalue lies", "eigenvalues lie")} outside the disc of analyticity about the shift, which ends at the ` +
      `${limit.kind} ${formatComplex(limit.point, 4)}. The Taylor series do not reach there: such values come from other ` +
      "shifts or from Newton's method, on the principal branches.";
    findings.push({ severity: "warning", field: `terms.${limit.term}.f`, message });
  }
  return findings;
}

function regionFindings({ problem, request: { region, count }, spectrum, countGiven }: Study): Finding[] {
  if (!region) return [];
  const findings: Finding[] = [];
  if (countGiven && spectrum.pairs.length > count!) {
    const message = `The region holds ${spectrum.pairs.length} eigenvalues. All are listed, though only ${count} were asked for.`;
    findings.push({ severity: "note", option: "count", message });
  }
  const option = isDisc(region) ? "radius" : "region";
  const onEdge = spectrum.pairs.filter(
    ({ value, uncertainty }) => !regionContains(region, value, -4 * uncertainty),
  ).length;
  if (onEdge) {
    const message = `${counted(onEdge, "eigenvalue lies", "eigenvalues lie")} on the boundary to working accuracy, which counts as inside.`;
    findings.push({ severity: "note", option, message });
  }
  const branch = problem
    .singularities(cx.ZERO, 1)
    .find(({ kind, point }) => kind === "branch point" && regionContains(region, point));
  if (branch) {
    const message = `The region holds the branch point ${formatComplex(branch.point, 4)}. Principal branches are used, and the cut itself is not searched.`;
    findings.push({ severity: "warning", field: `terms.${branch.term}.f`, message });
  }
  return findings;
}

function coverageFindings({ request, spectrum, countGiven }: Study): Finding[] {
  const { pairs, verified, converged, census } = spectrum;
  if (converged && !verified) {
    const message =
      "The iteration converged, but no count has checked that these are the nearest. Set verify to true for that.";
    return [{ severity: "note", option: "verify", message }];
  }
  if (!verified || request.region || pairs.length >= request.count! || !(countGiven || census)) return [];
  const where = census ? ` ${describeRegion(census.region)}, where the search ended` : "";
  const message = `The system has only ${counted(pairs.length, "finite eigenvalue")}${where}.`;
  return [{ severity: "note", option: "count", message }];
}

export const searchFindings = (study: Study): Finding[] =>
  [leadingCoefficient, shiftFindings, regionFindings, coverageFindings].flatMap((findings) => findings(study));
