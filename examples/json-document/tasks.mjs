// Each task gets its argument and the heap.

export function findDearest({ products, category }) {
  let best;
  for (const product of products)
    if (product.category === category && (best === undefined || product.cents > best.cents)) best = product;
  return best;
}

export function putOnSale(product, heap) {
  product.sale = { percent: 20, cents: Math.round(product.cents * 0.8) };
  heap.add(product.stock, 'count', 10);
}
