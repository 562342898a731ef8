// Reports write subscripts as σ_min, which any terminal can show. A page can do better.
const SUBSCRIPTS: Record<string, string> = { σ_min: "σₘᵢₙ", σ_max: "σₘₐₓ" };

export const typeset = (text: string): string => text.replace(/σ_m(in|ax)/g, (name) => SUBSCRIPTS[name]);
