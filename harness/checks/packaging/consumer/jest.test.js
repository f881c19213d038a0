require('./realm-tests.cjs')({ test, expect }, require('slideheap'), require('slideheap/piscina'));
