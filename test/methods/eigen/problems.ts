import * as cx from "../../../src/linalg/complex";
import { multiply } from "../../../src/linalg/dense/arithmetic";
import { Dense } from "../../../src/linalg/dense/dense";
import { qr } from "../../../src/linalg/dense/qr";
import { Triplets } from "../../../src/linalg/sparse/triplets";
import { banded } from "../../../src/systems/gallery/basic";
import { eigenGallery } from "../../../src/systems/gallery/eigen";
import { assembleKroneckerSum } from "../../../src/systems/splitForm";

export function gallery(name, parameters) {
  const built = eigenGallery.find((entry) => entry.name === name).build(parameters);
  return built.matrix ?? built;
}

export const valuesOf = ({ pairs }) => pairs.map(({ value }) => value);
export const conjugatePair = (re, im) => [cx.complex(re, im), cx.complex(re, -im)];
export const unitary = (random, n, isComplex = false) => qr(random.matrix(n, n, isComplex)).Q;

export const line = (n, drift = 0) => banded(n, -1, 1, (_, offset) => (offset ? 1 - offset * drift : -2));
export const grid = (n, drift = 0) => assembleKroneckerSum([line(n, drift), line(n, drift)]);

/** Descending. */
export const lineSpectrum = (n, drift = 0) =>
  Array.from({ length: n }, (_, k) => 2 * Math.sqrt(1 - drift ** 2) * Math.cos(((k + 1) * Math.PI) / (n + 1)) - 2);
export const gridSpectrum = (n, drift = 0) =>
  lineSpectrum(n, drift)
    .flatMap((a, _, all) => all.map((b) => a + b))
    .sort((a, b) => b - a);

/** A sparse, block triangular, stiff matrix with the given pairs and real eigenvalues from −1 to −10⁶. */
export function stiffWith(pairs, n) {
  const entries = new Triplets(n, n);
  pairs.forEach(({ re, im }, k) => {
    for (const [i, j, entry] of [
      [0, 0, re],
      [1, 1, re],
      [0, 1, im],
      [1, 0, -im],
    ])
      entries.add(2 * k + i, 2 * k + j, entry, 0);
  });
  const first = 2 * pairs.length;
  for (let k = first; k < n; k++) {
    entries.add(k, k, -(1e6 ** ((k - first) / (n - first))), 0);
    if (k >= 2) entries.add(k % first || 0, k, 0.01, 0);
  }
  return entries.build();
}

/** A pencil with these finite eigenvalues and Jordan blocks at infinity, with no zero entry to show it. */
export function hiddenDescriptor(random, finite, blocks) {
  const n = blocks.reduce((sum, size) => sum + size, finite.length);
  const A = Dense.diagonal([...finite, ...Array(n - finite.length).fill(1)]);
  const E = Dense.zeros(n, n).setBlock(0, 0, Dense.identity(finite.length));
  let row = finite.length;
  for (const size of blocks) {
    for (let k = 0; k + 1 < size; k++) E.set(row + k, row + k + 1, 1);
    row += size;
  }
  const [U, V] = [unitary(random, n), unitary(random, n)];
  return { A: multiply(U, A, V), E: multiply(U, E, V) };
}
