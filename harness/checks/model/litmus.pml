/*
 * The store-buffering test, on the memory of the model. Each of two threads sets its own word and reads the
 * other's. Both can read 0 only if a load overtakes a store.
 */
#define THREADS 2
#define WORDS 2
#include "memory.pml"

byte seen[THREADS];
byte finished;

active [THREADS] proctype thread() {
  d_step { store(_pid, _pid, 1) }
#ifdef FENCE
  fenced(_pid);
#endif
  d_step {
    load(_pid, 1 - _pid, seen[_pid]);
    finished++;
    if
    :: finished == THREADS && !seen[0] && !seen[1] -> printf("found: a load overtakes a store\n"); assert(false)
    :: else
    fi
  }
}

#if BUFFER
active proctype hardware() {
end:
  do
  :: d_step { !fenced(0) -> drainOne(0) }
  :: d_step { !fenced(1) -> drainOne(1) }
  od
}
#endif
