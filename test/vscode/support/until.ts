/** Polls until the probe gives something truthy, and returns that. */
export async function until(probe, what) {
  for (
    const deadline = Date.now() + 90_000;
    Date.now() < deadline;
    await new Promise((done) => setTimeout(done, 100))
  ) {
    const found = await probe();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}
