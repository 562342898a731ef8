/** A value that is computed when it is first asked for. */
export const once = <Value>(compute: () => Value): (() => Value) => {
  let kept: { value: Value } | undefined;
  return () => (kept ??= { value: compute() }).value;
};
