// Each task gets its argument and the heap. Its handles are released when it ends.

export function findDearest({ products, category }, heap) {
  let best = { index: -1, cents: -Infinity };
  for (let index = 0; index < products.length; index++) {
    heap.scope(() => {
      const product = products[index];
      if (product.category === category && product.cents > best.cents) best = { index, cents: product.cents };
    });
  }
  return products[best.index];
}

export function putOnSale(product, heap) {
  product.sale = { percent: 20, cents: Math.round(product.cents * 0.8) };
  heap.add(product.stock, 'count', 10);
}
