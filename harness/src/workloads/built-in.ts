import { binaryTreesWorkload } from './binary-trees.js';
import { cyclesWorkload } from './cycles.js';
import { raceWorkload } from './race.js';
import { warehouseWorkload } from './warehouse/index.js';
import type { BuiltInWorkload } from './workload.js';

export type BuiltInChoice =
  | { readonly name: 'warehouse'; readonly warehouses: number; readonly scale: number }
  | { readonly name: 'binary-trees'; readonly depth: number }
  | { readonly name: 'cycles' | 'race' };

export function createBuiltIn(
  choice: BuiltInChoice,
  threads: number,
  print: (line: string) => void,
): BuiltInWorkload {
  switch (choice.name) {
    case 'warehouse':
      return warehouseWorkload(choice.warehouses, choice.scale);
    case 'binary-trees':
      return binaryTreesWorkload(choice.depth, threads, print);
    case 'cycles':
      return cyclesWorkload();
    case 'race':
      return raceWorkload();
  }
}
