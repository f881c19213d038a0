/** The task of the pool's benchmark, which does next to nothing. */
export default function task({ n }: { n: number }): number {
  return n;
}
