/*
 * The barrier, snooping, the handshakes, reference counting and the young trace: two mutators and the collector.
 * docs/model.md describes the model, and searches.mjs lists the parameters of each search.
 *
 * The only fences are the collector's request, a mutator's answer, and entering and leaving. The barrier has none: its
 * `Atomics.load` is a plain load on x86. A freed cell can be allocated again at once.
 *
 * To keep the searches small, a mutator holds everything that it can reach, and drops any part of it just before its
 * roots are marked. That covers every order of loads and drops. With store buffers and no bound on writes, even the
 * smallest heap does not fit in 4 GB.
 */
#include "heap.pml"
#include "mutator.pml"
#include "collector.pml"

#if BUFFER
inline drain(t) {
  touch(objectAt(queue[t].address[0]));
  printf("hardware: the oldest store of thread %d reaches memory\n", t);
  drainOne(t);
  loadAllReachable()
}

proctype hardware() {
  do
  :: d_step { !fenced(0) -> drain(0) }
  :: d_step { !fenced(1) -> drain(1) }
  :: d_step { !fenced(COLLECTOR) -> drain(COLLECTOR) }
  od
}
#endif

/* The heap starts as a clean tree under the first object, and both mutators hold all of it. */
init {
  atomic {
    d_step {
      allocated = only(OLD) - 1;
      table = (COUNTS -> only(0) : 0);
      for (j : 1 .. OLD - 1) {
        memory[slot((j - 1) / SLOTS, (j - 1) % SLOTS)] = reference(j);
        count[j] = 1
      }
      held[0] = allocated;
      held[1] = allocated
    }
    run mutator(0);
    run mutator(1);
    run collector();
#if BUFFER
    run hardware();
#endif
#ifdef IDLING
    run deputy(0);
    run deputy(1);
#endif
  }
}
