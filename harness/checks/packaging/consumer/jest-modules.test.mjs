import * as library from 'slideheap';
import * as pool from 'slideheap/piscina';
import defineTests from './realm-tests.cjs';

defineTests({ test, expect }, library, pool);
