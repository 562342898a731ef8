import { InputError } from "../report/inputError";

/** det T(z) vanishes for every z, so the system has no eigenvalues to speak of. */
export class SingularSystemError extends InputError {}
