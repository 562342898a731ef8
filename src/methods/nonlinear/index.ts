// Eigenvalues of polynomial, delay and nonlinear systems.
export type { Eigenpair, Spectrum } from "./eigenpair";
export type { PartialSchur } from "./infiniteArnoldi";
export { type Guess, refineEigenpair } from "./newton";
export type { Region } from "./regions";
export {
  denseEigenpairs,
  nonlinearEigenpairs,
  type NonlinearOptions,
  type NonlinearSpectrum,
  rightmostEigenpairs,
} from "./solve";
