// The test problem of Arjmand and Ashyraliyev, section 5.2: u = (e⁻ᵗ − 1) S with S = Π sin²(2πxⱼ), and p = ΔS.
const AXES = ["x", "y", "z"];

/** The system and the options of `inverse-source`, on a grid of so many cells a side. */
export function heatSourceProblem(dimensions: number, cells: number): { system: object; options: object } {
  const axes = AXES.slice(0, dimensions);
  const bump = (axis: string): string => `sin(2*pi*${axis})^2`;
  const shape = axes.map(bump).join("*");
  const curvatures = axes.map((own) => axes.map((axis) => (axis === own ? `cos(4*pi*${axis})` : bump(axis))).join("*"));
  const source = `8*pi^2*(${curvatures.join("+")})`;
  return {
    system: { type: "linear", A: { gallery: "diffusion", n: cells - 1, dimensions } },
    options: {
      time: 0.1,
      target: `(exp(-0.1)-1)*${shape}`,
      forcing: [{ vector: `${shape}+${source}`, f: "-exp(-t)" }],
      exactSource: source,
      exactState: `(exp(-t)-1)*${shape}`,
    },
  };
}
