const clock = performance;

export function now(): number {
  return clock.now();
}
