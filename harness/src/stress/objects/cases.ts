import type { Script } from '../schedules/script.js';
import type { User } from './user.js';

export const OBJECT_CASES: Record<string, Script<User>> = {};
