/** The special values, on the schedules' build of the library. */
import { constant, registerClass } from '@slideheap/objects';
import { createSpecialValues } from './create-special-values.js';

export { Cell } from './create-special-values.js';
export const { newConstant, tokenOfConstant } = createSpecialValues({ constant, registerClass });
