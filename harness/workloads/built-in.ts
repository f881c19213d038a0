import { binaryTreesWorkload } from './binary-trees.js';
import { cyclesWorkload } from './cycles.js';
import { gcbenchWorkload } from './gcbench.js';
import { mostlyOldWorkload } from './mostly-old.js';
import { phasesWorkload } from './phases.js';
import { raceWorkload } from './race.js';
import { splayWorkload } from './splay.js';
import { warehouseWorkload } from './warehouse/index.js';
import type { BuiltInWorkload } from './workload.js';

export type BuiltInChoice =
  | {
      readonly name: 'warehouse';
      readonly warehouses: number;
      readonly scale: number;
      readonly acyclic?: boolean;
    }
  | { readonly name: 'mostly-old'; readonly rows: number }
  | { readonly name: 'phases'; readonly messages: number }
  | { readonly name: 'binary-trees'; readonly depth: number }
  | { readonly name: 'cycles' | 'race' | 'gcbench' | 'splay' };

export function createBuiltIn(
  choice: BuiltInChoice,
  threads: number,
  print: (line: string) => void,
): BuiltInWorkload {
  switch (choice.name) {
    case 'warehouse':
      return warehouseWorkload(choice.warehouses, choice.scale, choice.acyclic);
    case 'gcbench':
      return gcbenchWorkload(threads, print);
    case 'mostly-old':
      return mostlyOldWorkload(choice.rows);
    case 'binary-trees':
      return binaryTreesWorkload(choice.depth, threads, print);
    case 'phases':
      return phasesWorkload(choice.messages, threads);
    case 'cycles':
      return cyclesWorkload();
    case 'splay':
      return splayWorkload(threads);
    case 'race':
      return raceWorkload();
  }
}
