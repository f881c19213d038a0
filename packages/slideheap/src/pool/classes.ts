/** Gives plain instances their registered classes back, which a message drops. */
import type { ClassTag, Heap } from 'slideheap';

/** An instance and its class. The third part has the properties of a Map or a Set, which a message drops too. */
export type Instance = readonly [object, ClassTag, object?];

export function restoreClasses(heap: Heap<object>, instances: readonly Instance[]): void {
  for (const [instance, type] of instances)
    Object.setPrototypeOf(instance, heap.poolSupport.prototypeOf(type));
}

/**
 * For `workerData`, which a module may use as it loads, just after it has registered the classes. Until `restoreClasses`,
 * each instance looks its class up at each use.
 */
export function lookClassesUpLate(heap: Heap<object>, instances: readonly Instance[]): void {
  for (const [instance, type] of instances) {
    const prototype = (): object => heap.poolSupport.prototypeOf(type) ?? Object.create(null);
    const traps: ProxyHandler<object> = {
      get: (_, key, receiver) => Reflect.get(prototype(), key, receiver),
      set: (_, key, value, receiver) => Reflect.set(prototype(), key, value, receiver),
      has: (_, key) => key in prototype(),
      getPrototypeOf: prototype,
    };
    Object.setPrototypeOf(instance, new Proxy({}, traps));
  }
}
