// Reduction from samples alone, by AAA (Lin 2024, §6). For a real model the support points come in conjugate pairs.
// With several channels a common denominator is fitted to random combinations of them, the residues follow by least
// squares, and balanced truncation cuts the result to the order.
import * as cx from "../../linalg/complex";
import { dot } from "../../linalg/dense/arithmetic";
import { Dense } from "../../linalg/dense/dense";
import { Random } from "../../linalg/random";
import { aaa, type Barycentric, barycentricPoles } from "../response/aaa";
import { decompose } from "../response/decomposition";
import { bothSigns, logSpaced, samplesAt } from "../response/grid";
import { truncated } from "../response/gramians";
import { constantModel, inHalfPlane, type StateSpace, sumOf } from "../response/stateSpace";
import { pointAt } from "../response/transfer";
import type { Family, Problem } from "./family";
import { asReduction, fittedModel, modelOfMode } from "./modalModel";

const TOLERANCE = 1e-13;
/** A pole that contributes less is an artefact of rounding, a Froissart doublet. */
const IDLE = 1e-12;
const SKETCHES = 3;
const MAX_STATES = 600;

interface Data {
  points: cx.Complex[];
  values: Dense[];
}

/** The samples, and for real data their conjugates. */
function dataOf({ samples: adaptive, study, band, points: count }: Problem): Data {
  const { discrete, isReal } = study.transfer;
  const grid = count && [0, ...bothSigns(logSpaced(band[0], band[1], count), isReal)];
  const samples = grid ? study.awayFrom([], samplesAt(study.sample, grid)) : adaptive;
  const points = samples.frequencies.map((frequency) => pointAt(frequency, discrete));
  const isKept = (_: unknown, k: number): boolean => !discrete || samples.frequencies[k] !== -Math.PI;
  const isDoubled = (_: unknown, k: number): boolean => isReal && points[k].im !== 0;
  return {
    points: [...points.filter(isKept), ...points.filter(isDoubled).map(cx.conj)],
    values: [...samples.values.filter(isKept), ...samples.values.filter(isDoubled).map((H) => H.conjugate())],
  };
}

/** The barycentric form itself, in poles and residues. */
function complexModel(fit: Barycentric, discrete: boolean): StateSpace {
  const total = fit.weights.entries().reduce(cx.add);
  const constant = Dense.vector([cx.div(dot(fit.weights.conjugate(), fit.values), total)]);
  const modes = barycentricPoles(fit).map(({ pole, residues }) => ({ value: pole, paired: false, residue: residues }));
  return sumOf([constantModel(constant, discrete), ...modes.map((mode) => modelOfMode(mode, discrete, false))]);
}

export function aaaReduction(problem: Problem): Family {
  const { study, real, seed, progress } = problem;
  const { D, discrete } = study.transfer;
  const data = dataOf(problem);
  const random = new Random(seed);
  const isScalar = D.re.length === 1;
  const sketches = Array.from({ length: isScalar ? 1 : SKETCHES }, () =>
    Dense.from(D.rows, D.cols, () => (isScalar ? 1 : random.uniform() - 0.5)),
  );
  const F = Dense.from(data.points.length, sketches.length, (i, j) => dot(sketches[j], data.values[i]));
  const fitOf = (degree: number): Barycentric =>
    aaa(data.points, F, { maxSupport: degree + 1, tolerance: TOLERANCE, inPairs: real, progress });
  const polesOf = (fit: Barycentric): cx.Complex[] => barycentricPoles(fit).map(({ pole }) => pole);
  return {
    sampled: true,
    at(order) {
      if (isScalar) {
        const fit = fitOf(order);
        return asReduction(
          real ? fittedModel(polesOf(fit), data, { real, discrete, idle: IDLE }) : complexModel(fit, discrete),
        );
      }
      const poles = polesOf(fitOf(Math.min(order + 10, Math.floor(MAX_STATES / Math.min(D.rows, D.cols)))));
      const stablePoles = poles.map((pole) =>
        inHalfPlane(pole, discrete).re < 0 ? pole : discrete ? cx.div(1, cx.conj(pole)) : cx.complex(-pole.re, pole.im),
      );
      const parts = decompose(
        { model: fittedModel(stablePoles, data, { real, discrete }), polynomial: [] },
        { progress },
      );
      return asReduction(truncated(parts.balanced, order));
    },
  };
}
