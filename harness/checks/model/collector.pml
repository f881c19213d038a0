/* The collector: one collection after another, for ever. */

/* Atomics.store, a fence. */
#define post(name) fenced(COLLECTOR) -> request = name; printf("collector: requests %e\n", request)
#define allAnswered (answered[0] == request && answered[1] == request)

#ifdef STICKY
#define COUNTS false
#else
#define COUNTS true
#endif

inline dropEntry(e) {
  remove(entriesInUse, e);
  for (k : 0 .. SLOTS - 1) { logged(e, k) = NIL }
  skip
}

inline discard(e) {
  printf("collector: drops entry %d, which %c does not point at\n", e, nameOf(objectOf(e)));
  dropEntry(e)
}

inline decrement(value) {
  if
  :: COUNTS && value != NIL ->
     touch(target(value));
     check(count[target(value)] > 0, "found: a count goes negative\n");
     count[target(value)] = (count[target(value)] > 0 -> count[target(value)] - 1 : 0);
     printf("collector: decrements %c to %d\n", nameOfValue(value), count[target(value)]);
     if
     :: count[target(value)] == 0 -> add(table, target(value))
     :: else
     fi
  :: else
  fi
}

inline increment(value) {
  if
  :: COUNTS && value != NIL ->
     touch(target(value));
     count[target(value)]++;
     printf("collector: increments %c to %d\n", nameOfValue(value), count[target(value)])
  :: else
  fi
}

/* A reference of the view that is not counted yet. A trace follows it too. Only the collector ends an object's being NEWBORN. */
inline follow(value) {
#ifdef YOUNG
  if
  :: value != NIL && has(condemned, target(value)) ->
     printf("collector: reaches %c\n", nameOfValue(value));
     remove(condemned, target(value));
     add(toScan, target(value))
#ifndef NO_EARLY_ARRIVALS
  :: value != NIL && memory[logPointer(target(value))] == NEWBORN && count[target(value)] == 0 ->
     witness(EARLY_ARRIVAL, true);
     add(earlyArrivals, target(value))
#endif
  :: else
  fi;
#endif
  increment(value)
}

/* The trace starts from the new objects that are local, that have an entry, or that arrived early. None need have a count. */
inline condemn(born, dirty) {
  toScan = earlyArrivals;
  earlyArrivals = 0;
#ifndef NO_LOCAL_SEEDS
  toScan = toScan | marked;
#endif
#ifndef NO_DIRTY_SEEDS
  for (j : 0 .. PARENTS * ENTRIES_EACH - 1) { toScan = toScan | (has(dirty, j) << objectOf(j)) }
#endif
  toScan = toScan & born;
  table = (COUNTS -> table | toScan : 0);
  condemned = born & ~toScan
}

/* The last step of reading an object's view, once its live slots are in `view`. */
inline correctFromLog(o) {
  touch(o);
  load(COLLECTOR, logPointer(o), peeked);
#ifndef LIVE_SLOTS_AS_VIEW
  if
  :: peeked == CLEAN
  :: peeked == NEWBORN -> for (k : 0 .. SLOTS - 1) { view[k] = NIL }
  :: else ->
     check(has(entriesInUse, entryAt(peeked)), "found: an object points at a dropped entry\n");
     witness(VIEW_FROM_LOG, view[0] != logged(entryAt(peeked), 0));
     for (k : 0 .. SLOTS - 1) { view[k] = logged(entryAt(peeked), k) }
  fi;
#endif
  for (k : 0 .. slotsOf(o) - 1) { printf("collector: views %c[%d] as %c\n", nameOf(o), k, nameOfValue(view[k])) }
  index = 0
}

inline readLiveSlot(o) {
  load(COLLECTOR, slot(o, index), view[index]);
  index++
}

#define NONE 255
#define isCounted (!counted && !toScan && !condemned)

proctype collector() {
  /* Entries: those that this cycle counts, and those that wait for the next. */
  short counted, kept, pending;
  byte born, nextTable;
  byte current = NONE, index;
  byte view[SLOTS];

  do
#ifndef NO_SNOOP_HANDSHAKE
  :: atomic { post(SNOOP) }
     atomic { allAnswered && post(FIRST) }
#else
  :: atomic { post(FIRST) }
#endif

     /* Consolidate and clear. The test and the store are two steps, and a mutator's store can fall between. */
     d_step {
       allAnswered ->
       pending = kept | handedLog; kept = 0; handedLog = 0; born = handedBorn;
#ifndef CLEARING
       for (j : 0 .. OBJECTS - 1) {
         peeked = memory[logPointer(j)];
         memory[logPointer(j)] = (peeked == NEWBORN || peeked == LATER -> peeked - 1 : peeked)
       }
       ahead = 0;
       handedBorn = 0
#endif
     }
     do
     :: d_step {
          current == NONE && pending ->
          lowest(pending, j);
          remove(pending, j);
          touch(objectOf(j));
          load(COLLECTOR, logPointer(objectOf(j)), peeked);
          if
#ifndef NO_CONSOLIDATION
          :: peeked != pointerTo(j) -> discard(j)
#endif
          :: else -> add(counted, j); current = objectOf(j)
          fi
        }
     :: d_step {
          current != NONE && mayStore(COLLECTOR) ->
          printf("collector: clears %c\n", nameOf(current));
          witness(CLEARED_BY_MISTAKE, !has(counted, entryAt(memory[logPointer(current)])));
          store(COLLECTOR, logPointer(current), CLEAN);
          current = NONE
        }
     :: d_step {
          current == NONE && !pending && handedBorn && mayStore(COLLECTOR) ->
          lowest(handedBorn, j);
          remove(handedBorn, j);
          touch(j);
          printf("collector: clears newborn %c\n", nameOf(j));
          store(COLLECTOR, logPointer(j), CLEAN)
        }
#ifndef NO_SECOND_HANDSHAKE
     :: d_step { current == NONE && !pending && !handedBorn && post(SECOND) }
#else
     :: current == NONE && !pending && !handedBorn
#endif
        break
     od;

     /* Reinforce. */
     atomic {
       allAnswered ->
#ifndef NO_REINFORCEMENT
       pending = handedLog
#else
       skip
#endif
     }
     do
     :: d_step {
          current == NONE && pending ->
          lowest(pending, j);
          remove(pending, j);
          touch(objectOf(j));
          load(COLLECTOR, logPointer(objectOf(j)), peeked);
          current = (peeked == CLEAN -> j : NONE)
        }
     :: d_step {
          current != NONE && mayStore(COLLECTOR) ->
          printf("collector: reinforces entry %d\n", current);
          witness(REINFORCED, true);
          store(COLLECTOR, logPointer(objectOf(current)), pointerTo(current));
          current = NONE
        }
#ifndef NO_THIRD_HANDSHAKE
     :: d_step { current == NONE && !pending && post(THIRD) }
        d_step { allAnswered && post(FOURTH) }
#else
     :: d_step { current == NONE && !pending && post(FOURTH) }
#endif
        break
     od;

     atomic { allAnswered -> pending = handedLog; handedLog = 0 }
     do
     /* Keep the entries that their objects point at. */
     :: d_step {
          pending ->
          lowest(pending, j);
          remove(pending, j);
          touch(objectOf(j));
          load(COLLECTOR, logPointer(objectOf(j)), peeked);
          if
          :: peeked == pointerTo(j) -> add(kept, j)
          :: else -> discard(j)
          fi
        }
     :: d_step {
          !pending ->
#ifdef YOUNG
          condemn(born, kept);
#else
          toScan = born;
          table = table | born;
#endif
          born = 0
        }
        break
     od;

     do
     /* Update the counts: for each counted entry, and then for each new object that is to be scanned. */
     :: d_step { counted && index < SLOTS -> lowest(counted, j); readLiveSlot(objectOf(j)) }
     :: d_step {
          counted && index == SLOTS ->
          lowest(counted, j);
          remove(counted, j);
          correctFromLog(objectOf(j));
          for (k : 0 .. SLOTS - 1) {
            if
            :: view[k] != logged(j, k) -> follow(view[k]); decrement(logged(j, k))
            :: else
            fi;
            view[k] = NIL
          }
          dropEntry(j)
        }
     :: d_step {
          !counted && toScan ->
          lowest(toScan, j);
          if
          :: index < slotsOf(j) -> readLiveSlot(j)
          :: else ->
             remove(toScan, j);
             correctFromLog(j);
             witness(TRACED_CHILD, view[0] != NIL && has(condemned, target(view[0])));
             for (k : 0 .. SLOTS - 1) { follow(view[k]); view[k] = NIL }
          fi;
          skip
        }

     /* Sweep. Nothing that a dead new object holds was counted. */
     :: d_step {
          !counted && !toScan && condemned ->
          lowest(condemned, j);
          remove(condemned, j);
          printf("collector: sweeps %c\n", nameOf(j));
          requireUnreachable(j);
          check((kept >> (j * ENTRIES_EACH)) % only(ENTRIES_EACH) == 0, "found: an entry outlives its object\n");
          witness(SWEPT, true);
          for (k : 0 .. SLOTS - 1) { memory[slot(j, k)] = NIL }
          memory[logPointer(j)] = CLEAN;
          remove(allocated, j)
        }

     /* Reclaim. */
     :: d_step {
          isCounted && current == NONE && table ->
          lowest(table, j);
          remove(table, j);
          touch(j);
          load(COLLECTOR, logPointer(j), peeked);
          if
          :: count[j] > 0
          :: count[j] == 0 && (has(marked, j) || peeked != CLEAN) -> add(nextTable, j)
          :: else ->
             printf("collector: frees %c\n", nameOf(j));
             requireUnreachable(j);
             current = j
          fi
        }
     /* A dead object is clean and nobody can reach it, so its live slots are its view. */
     :: d_step { current != NONE && index < slotsOf(current) -> readLiveSlot(current) }
     :: d_step {
          current != NONE && index == slotsOf(current) ->
          index = 0;
          requireUnreachable(current);
          for (k : 0 .. SLOTS - 1) {
            decrement(view[k]);
            witness(FREED_CHILD, view[k] != NIL && count[target(view[k])] == 0 && !has(marked, target(view[k])));
            view[k] = NIL;
            memory[slot(current, k)] = NIL
          }
          remove(allocated, current);
          current = NONE
        }
     :: d_step {
          isCounted && current == NONE && !table ->
          table = nextTable;
          nextTable = 0;
          marked = 0;
#ifndef STICKY
          checkCounts()
#endif
        }
        break
     od
  od
}

#ifdef IDLING
/* The collector's part for an idle thread. It is a process of its own only to keep the cycle above short. */
proctype deputy(byte t) {
  do
  :: d_step { threadState[t] == IDLE && answered[t] != request -> threadState[t] = SUSPENDED }
     atomic { answer(t) }
     atomic { witness(ANSWERED_FOR_IDLE, true); threadState[t] = IDLE }
  od
}
#endif
