// What a list of eigenvalues says about stability, and about its own accuracy, in words.
import * as cx from "../../linalg/complex";
import type { Eigenpair } from "../../methods/eigen/quality";
import { formatComplex, formatNumber, formatPair } from "../../report/numbers";
import type { Finding } from "../../report/types";

/** A margin counts when it exceeds the error estimate this many times. */
const SAFETY = 4;
/** An eigenvalue with a smaller relative error than this, and no margin, lies on the boundary. */
const SHARP = 1e-5;
const ILL_CONDITIONED = 1e6;
const UNRELIABLE = 1e-2;

export type Judged = Pick<Eigenpair, "value" | "error" | "localScale" | "condition" | "isDefective" | "multiplicity">;

export interface Subject {
  discrete: boolean;
  isReal: boolean;
  /** Where findings about the eigenvalues are shown. */
  field: string;
}

export interface Verdict {
  stable: boolean | null;
  /** A sentence without its full stop; none if stability was not examined. */
  sentence?: string;
  /** The eigenvalue that it names. */
  about?: Judged;
}

/** Positive in the unstable region. */
export const growthOf = (value: cx.Complex, discrete: boolean): number => (discrete ? cx.abs(value) - 1 : value.re);

/** Without the parts that are only error. */
export function describeValue({ value, error }: Judged, isReal: boolean, digits = 6): string {
  const clean = (part: number): number =>
    Math.abs(part) <= SAFETY * error && error < SHARP * (1 + cx.abs(value)) ? 0 : part;
  return (isReal ? formatPair : formatComplex)(cx.complex(clean(value.re), clean(value.im)), digits);
}

/** A value near zero is judged against the size of the data. */
export const isUnreliable = ({ value, error, localScale, isDefective }: Judged): boolean =>
  !(error <= Math.max(UNRELIABLE * cx.abs(value), (isDefective ? 1e-4 : 1e-7) * localScale));

/** `critical` is the rightmost eigenvalue, or the largest in discrete time, if that is known. */
export function judge(pairs: readonly Judged[], critical: Judged | undefined, subject: Subject, digits = 6): Verdict {
  const { discrete, isReal } = subject;
  const growth = (pair: Judged): number => growthOf(pair.value, discrete);
  const all = [...(critical ? [critical] : []), ...pairs].sort((a, b) => growth(b) - growth(a));
  const name = (pair: Judged): string => {
    const place = critical && growth(pair) >= growth(critical) ? (discrete ? "largest " : "rightmost ") : "";
    const needsModulus = discrete && pair.value.im !== 0;
    const modulus = needsModulus ? ` (modulus ${formatNumber(cx.abs(pair.value), digits)})` : "";
    return `${place}eigenvalue ${describeValue(pair, isReal, digits)}${modulus}`;
  };
  const boundary = discrete ? "the unit circle" : "the imaginary axis";
  const unstable = all.find((pair) => growth(pair) > SAFETY * pair.error);
  if (unstable) return { stable: false, about: unstable, sentence: `Unstable: ${name(unstable)}` };
  const doubtful = all.filter((pair) => growth(pair) >= -SAFETY * pair.error);
  const marginal = doubtful.find((pair) => pair.error <= SHARP * (cx.abs(pair.value) + pair.localScale));
  if (marginal) {
    const sentence = `Not asymptotically stable: ${name(marginal)} is on ${boundary} to working accuracy`;
    return { stable: false, about: marginal, sentence };
  }
  if (!critical) return { stable: null };
  if (!doubtful.length) return { stable: true, about: critical, sentence: `Stable: ${name(critical)}` };
  const sentence = `Stability is undecided: ${name(doubtful[0])} may lie on either side of ${boundary}`;
  return { stable: null, about: doubtful[0], sentence };
}

/** On the worst of them. `unit` is the condition number of a perfectly conditioned eigenvalue. */
export function conditionFindings(pairs: readonly Judged[], { isReal, field }: Subject, unit = 1): Finding[] {
  const findings: Finding[] = [];
  const defective = pairs.find((pair) => pair.isDefective);
  if (defective) {
    const { multiplicity } = defective;
    const message =
      `Ill-conditioned eigenvalue ${describeValue(defective, isReal, 3)}: to working accuracy it is defective, with ` +
      `${multiplicity} copies that lack independent eigenvectors. A change of size ε can move it by about ε^(1/${multiplicity}).`;
    findings.push({ severity: "warning", field, message });
  }
  const [worst] = pairs.filter((pair) => !pair.isDefective).sort((a, b) => b.condition - a.condition || 0);
  if (worst && worst.condition >= ILL_CONDITIONED * unit) {
    const message =
      `Ill-conditioned eigenvalue ${describeValue(worst, isReal, 3)}: its condition number is ` +
      `${formatNumber(worst.condition, 2)}, so a small change of the data can move it far. Look at the pseudospectra.`;
    findings.push({ severity: "warning", field, message });
  }
  return findings;
}
