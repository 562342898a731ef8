/** Where in the user's input something lies. Lines and columns count from 1. */
export interface Place {
  file?: string;
  line?: number;
  column?: number;
  endLine?: number;
  endColumn?: number;
  /** A field of the system, such as `A` or `delays.0.tau`. */
  field?: string;
  /** An option of the analysis, such as `epsilon` or `forcing.0.f`. */
  option?: string;
}

/** A fault that the user can mend. The message says what is wrong and what to do; `place` says where. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** For a fault inside a data file: where a system file names that file. */
  referredFrom?: Place;

  constructor(
    message: string,
    readonly place: Place = {},
  ) {
    super(message);
  }
}

/** Runs `action`, filling in whatever an input error from it leaves open about its place. */
export function at<Result>(place: Place, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) Object.assign(error.place, { ...place, ...error.place });
    throw error;
  }
}

/** `file:line:column`, as far as it is known. */
export function describePlace({ file, line, column }: Place): string {
  return [file, line, line && column].filter((part) => part !== undefined).join(":");
}

/** The message with the field or option that it concerns. */
export function describeFault({ message, place }: Pick<InputError, "message" | "place">): string {
  const subject = place.option ? `Option ${place.option}` : place.field;
  return subject ? `${subject}: ${message}` : message;
}
