import { createRequire } from 'node:module';
import * as library from 'slideheap';
import * as pool from 'slideheap/piscina';
import { expect, test } from 'vitest';

createRequire(import.meta.url)('./realm-tests.cjs')({ test, expect }, library, pool);
