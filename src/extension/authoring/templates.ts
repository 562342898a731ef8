// A small working system of each type, for New System File.
export interface Template {
  label: string;
  equation: string;
  system: { type: string; [field: string]: unknown };
  analyses: object[];
}

// prettier-ignore
export const TEMPLATES: Template[] = [
  {
    label: "Linear",
    equation: "E x′ = A x + B u, y = C x + D u",
    system: { type: "linear", A: [[-1, 10], [0, -2]], B: [[0], [1]], C: [[1, 0]] },
    analyses: [{ run: "abscissa", epsilon: 0.1, expect: { abscissa: "< 0" } }, { run: "eigenvalues" }],
  },
  {
    label: "Polynomial",
    equation: "A₀ + z A₁ + z² A₂ + …, such as K + z D + z² M",
    system: { type: "polynomial", coefficients: [[[2, -1], [-1, 2]], [[0.4, 0], [0, 0.2]], "identity"] },
    analyses: [{ run: "stability-radius", expect: { stable: true } }, { run: "eigenvalues" }],
  },
  {
    label: "Delay",
    equation: "x′ = A x + Σ Aᵢ x(t − τᵢ)",
    system: { type: "delay", A: [[-5, 1], [2, -6]], delays: [{ tau: 1, A: [[-2, 1], [4, -1]] }] },
    analyses: [{ run: "abscissa", epsilon: 0.25, expect: { abscissa: "< 0" } }, { run: "eigenvalues" }],
  },
  {
    label: "Nonlinear",
    equation: "Σ fᵢ(z) Aᵢ",
    system: {
      type: "nonlinear",
      terms: [{ matrix: [[2, 1], [1, 3]], f: "1" }, { matrix: "identity", f: "z" }, { matrix: [[0, 1], [1, 0]], f: "exp(-z)" }],
    },
    analyses: [{ run: "eigenvalues", near: 0, count: 4 }],
  },
  {
    label: "Kronecker sum",
    equation: "A = I ⊗ M₁ + M₂ ⊗ I",
    system: { type: "kronecker", factors: [[[-2, 1], [1, -2]], [[-2, 1, 0], [1, -2, 1], [0, 1, -2]]] },
    analyses: [{ run: "eigenvalues", expect: { stable: true } }],
  },
];
