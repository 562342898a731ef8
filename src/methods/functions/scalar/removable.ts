// Values and Taylor coefficients at and near removable singularities, from Cauchy's integral on a circle that keeps
// away from them (Lyness and Moler 1967; Kassam and Trefethen 2005). A circle counts only if the negative Fourier
// coefficients of its samples vanish to rounding, which a true pole or a branch cut inside it prevents.
import * as cx from "../../../linalg/complex";
import type { Rounded } from "./roundedValue";

type Sampler = (z: cx.Complex) => Rounded;

const SAMPLES = 128;
const ROOTS = Array.from({ length: SAMPLES }, (_, j) => cx.polar(1, (2 * Math.PI * j) / SAMPLES));
/** The frequencies that must vanish: those of a singularity inside, and those that would be aliased. */
const SILENT = [1, 2, 3, 4, 5, 6, 7, 8, 61, 62, 63, 64].map((k) => SAMPLES - k);
/** Values with a larger relative rounding error are worth a circle. */
const CANCELLED = 1e-14;

interface Circle {
  radius: number;
  /** The absolute error of each coefficient. */
  noise: number;
  /** Of f(centre + radius · s) in powers of s. */
  coefficient(k: number): cx.Complex;
}

function sampleCircle(f: Sampler, centre: cx.Complex, radius: number): Circle | undefined {
  const samples = ROOTS.map((root) => f(cx.add(centre, cx.mul(radius, root))));
  const largest = Math.max(...samples.map(({ value }) => cx.abs(value)));
  const noise =
    4 * Math.max(...samples.map(({ error }) => error), Number.EPSILON * largest * (1 + cx.abs(centre) / radius));
  const coefficient = (k: number): cx.Complex => {
    const terms = samples.map(({ value }, j) => cx.mul(value, cx.conj(ROOTS[(j * k) % SAMPLES])));
    return cx.div(terms.reduce(cx.add), SAMPLES);
  };
  if (!(noise <= 1e-9 * largest) || !SILENT.every((k) => cx.abs(coefficient(k)) <= noise)) return undefined;
  // A weak pole hides in the noise of a wide circle, but shows near the centre.
  const isHidden = [radius * 2 ** -40, 1e-30 + cx.abs(centre) * 2 ** -48].some((offset) => {
    const near = f(cx.add(centre, offset));
    return cx.distance(near.value, coefficient(0)) > 8 * near.error + 1e-9 * largest;
  });
  return isHidden ? undefined : { radius, noise, coefficient };
}

/** The widest of the circles on which f is computed about as accurately as on any, and to within `error`. */
function bestCircle(f: Sampler, centre: cx.Complex, error = Infinity): Circle | undefined {
  const probe = (radius: number): number =>
    Math.max(...[0, 43, 64].map((j) => f(cx.add(centre, cx.mul(radius, ROOTS[j]))).error));
  const candidates = Array.from({ length: 24 }, (_, k) => 4 ** (12 - k))
    .map((radius) => ({ radius, error: probe(radius) }))
    .filter((candidate) => candidate.error < error && candidate.radius > 1e-3 * cx.abs(centre));
  const rank = (candidate: { error: number }): number => Math.max(-300, Math.round(Math.log10(candidate.error) / 1.5));
  for (const { radius } of candidates.sort((a, b) => rank(a) - rank(b))) {
    const circle = sampleCircle(f, centre, radius);
    if (circle) return circle;
  }
  return undefined;
}

/** f(z), or its limit at z. */
export function limitValue(f: Sampler, z: cx.Complex): cx.Complex {
  const { value, error } = f(z);
  const isDefined = cx.isFinite(value) && !Number.isNaN(error);
  if (isDefined && error <= CANCELLED * cx.abs(value)) return value;
  const circle = bestCircle(f, z, isDefined ? error / 32 : Infinity);
  if (!circle) return value;
  const mean = circle.coefficient(0);
  return Math.abs(mean.im) <= circle.noise && z.im === 0 ? cx.complex(mean.re) : mean;
}

/** The coefficients of f(centre + step · s), with those that series arithmetic has spoilt taken from a circle. */
export function mendSeries(f: Sampler, centre: cx.Complex, step: number, series: cx.Complex[]): cx.Complex[] {
  const circle = bestCircle(f, centre);
  if (!circle) return series;
  let isSpoilt = false;
  return series.map((term, k) => {
    if (k >= SAMPLES / 2) return isSpoilt ? cx.ZERO : term;
    const [coefficient, factor] = [circle.coefficient(k), (step / circle.radius) ** k];
    if (cx.isFinite(term) && cx.distance(term, cx.mul(factor, coefficient)) <= factor * circle.noise) return term;
    isSpoilt = true;
    return cx.abs(coefficient) <= circle.noise / 8 ? cx.ZERO : cx.mul(factor, coefficient);
  });
}
