// Its operation never returns, and never reaches a safepoint.
import { writeSync } from 'node:fs';

export function spin() {
  writeSync(2, 'stuck\n');
  for (;;);
}

export default { operation: spin };
