export function commonClock(): bigint {
  return process.hrtime.bigint();
}
