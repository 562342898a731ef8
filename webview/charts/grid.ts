// Positions on a grid whose coordinates ascend but need not be even.

/** The fractional index of `value`; outside the grid, continued from the cell at that end. */
export function indexOf(coordinates: readonly number[], value: number): number {
  if (coordinates.length < 2) return value - coordinates[0];
  let [low, high] = [0, coordinates.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (coordinates[middle] <= value) low = middle;
    else high = middle;
  }
  return low + (value - coordinates[low]) / (coordinates[high] - coordinates[low]);
}

/** The inverse of `indexOf`. */
export function coordinateAt(coordinates: readonly number[], index: number): number {
  if (coordinates.length < 2) return coordinates[0] + index;
  const low = Math.max(0, Math.min(coordinates.length - 2, Math.floor(index)));
  return coordinates[low] + (index - low) * (coordinates[low + 1] - coordinates[low]);
}
