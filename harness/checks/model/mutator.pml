/*
 * A mutator: any sequence of stores, allocations and safepoints.
 *
 * Each d_step makes at most one access that another thread can race with. Three kinds of plain store skip the
 * store buffer: an entry, a mark, and the words of a new object. Nobody reads those until a later store of the
 * same thread has reached memory, and x86 keeps stores in order.
 */
#if WRITES
byte writesLeft = WRITES;
#define mayWrite (writesLeft > 0)
#define spendWrite writesLeft--
#else
#define mayWrite true
#define spendWrite skip
#endif

#ifdef IDLING
#define running(t) (threadState[t] == RUNNING)
#else
#define running(t) true
#endif

inline chooseObject(set, result) {
  if
  :: has(set, 0) -> result = 0
  :: has(set, 1) -> result = 1
  :: has(set, 2) -> result = 2
  fi
}

inline chooseValue(set, result) {
  if
  :: result = NIL
  :: has(set, 0) -> result = reference(0)
  :: has(set, 1) -> result = reference(1)
  :: has(set, 2) -> result = reference(2)
  fi
}

inline maybeDrop(t, o) {
  if
  :: has(held[t], o) -> remove(held[t], o); printf("mutator %d: lets go of %c\n", t, nameOf(o))
  :: true
  fi
}

/* A thread's part of a handshake, and the atomic store of its answer. */
inline answer(t) {
  if
  :: request == FOURTH -> maybeDrop(t, 0); maybeDrop(t, 1); maybeDrop(t, 2)
  :: else
  fi;
  d_step {
    if
    :: request == FIRST || request == SECOND || request == FOURTH ->
       handedLog = handedLog | threadLog[t];
       threadLog[t] = 0
    :: else
    fi;
    if
    :: request == FIRST ->
#ifndef CLEARING
       add(ahead, t);
#endif
       handedBorn = handedBorn | threadBorn[t]; threadBorn[t] = 0
    :: request == FOURTH -> marked = marked | held[t]; loadAllReachable()
    :: else
    fi;
    printf("mutator %d: answers %e\n", t, request);
    answered[t] = request
  }
}

inline snoop() {
#ifndef NO_SNOOPING
  if
  :: answered[me] != FOURTH && value != NIL -> add(marked, target(value))
  :: else
  fi
#else
  skip
#endif
}

inline closeEntry() {
  lowest(~entriesInUse >> (object * ENTRIES_EACH), j);
  require(j < ENTRIES_EACH, "found: the model has too few entries\n");
  witness(DUPLICATE_ENTRY, memory[logPointer(object)] > LATER);
  witness(LOGGED_AHEAD, memory[logPointer(object)] == NEWBORN && answered[1 - me] != FIRST);
  j = object * ENTRIES_EACH + j;
  add(entriesInUse, j);
  add(threadLog[me], j);
  for (k : 0 .. SLOTS - 1) { logged(j, k) = copy[k]; copy[k] = NIL }
  skip
}

inline closeAndPoint() {
  closeEntry();
  printf("mutator %d: points %c at entry %d\n", me, nameOf(object), j);
  store(me, logPointer(object), pointerTo(j))
}

inline abandon() {
  printf("mutator %d: abandons its store\n", me);
  for (k : 0 .. SLOTS - 1) { copy[k] = NIL }
  object = 0; index = 0;
  at = SAFEPOINT
}

mtype = { SAFEPOINT, COPY, SECOND_LOOK, POINT, WRITE };

proctype mutator(byte me) {
  mtype at = SAFEPOINT;
  byte object, index, value;
  byte copy[SLOTS];

  do
  /* The barrier. The slot and the value are chosen last, when the choice is widest. */
  :: atomic {
       at == SAFEPOINT && running(me) && mayWrite && held[me] & (only(PARENTS) - 1) ->
       chooseObject(held[me] & (only(PARENTS) - 1), object);
       d_step {
         spendWrite;
         touch(object);
         load(me, logPointer(object), peeked);
         if
         :: isClean(peeked, me) -> printf("mutator %d: finds %c clean\n", me, nameOf(object)); at = COPY
         :: else -> printf("mutator %d: finds %c dirty\n", me, nameOf(object)); at = WRITE
         fi
       }
     }
  :: d_step {
       at == COPY ->
       load(me, slot(object, index), copy[index]);
       printf("mutator %d: copies %c from %c[%d]\n", me, nameOfValue(copy[index]), nameOf(object), index);
       index = (index + 1) % SLOTS;
#ifndef NO_SECOND_LOOK
       at = (index == 0 -> SECOND_LOOK : COPY)
#else
       at = (index == 0 -> POINT : COPY)
#endif
     }
  /* Atomics.load, which on x86 is a plain load and no fence. */
  :: d_step {
       at == SECOND_LOOK && mayStore(me) ->
       load(me, logPointer(object), peeked);
       if
       :: isClean(peeked, me) ->
          printf("mutator %d: finds %c still clean\n", me, nameOf(object));
#if BUFFER
          witness(BUFFERED_LOG_POINTER, queue[1 - me].length > 1 && queue[1 - me].address[0] == logPointer(object));
          /* The store buffer alone can make this store as late as any pause before it could. */
          closeAndPoint();
          at = WRITE
#else
          at = POINT
#endif
       :: else ->
          for (k : 0 .. SLOTS - 1) { copy[k] = NIL }
          at = WRITE
       fi
     }
  :: d_step { at == POINT && mayStore(me) -> closeAndPoint(); at = WRITE }
  :: atomic {
       at == WRITE && mayStore(me) ->
       select (index : 0 .. SLOTS - 1);
       chooseValue(held[me], value);
       d_step {
         touch(object);
         snoop();
         printf("mutator %d: writes %c to %c[%d]\n", me, nameOfValue(value), nameOf(object), index);
         store(me, slot(object, index), value);
         loadAllReachable();
         object = 0; index = 0; value = NIL;
         at = SAFEPOINT
       }
     }

  /* A constructor, which fills the first slot. A cell can be taken as soon as it is freed. */
  :: atomic {
       at == SAFEPOINT && running(me) && mayWrite && allocated != only(OBJECTS) - 1 ->
       chooseObject(~allocated & (only(OBJECTS) - 1), object);
       if
       :: object < PARENTS -> chooseValue(held[me], value)
       :: else
       fi;
       d_step {
         spendWrite;
         printf("mutator %d: makes %c, holding %c\n", me, nameOf(object), nameOfValue(value));
         witness(REUSED_CELL, true);
         memory[logPointer(object)] = (has(ahead, me) -> LATER : NEWBORN);
#ifndef NO_CONSTRUCTOR_SNOOPING
         snoop();
#endif
         memory[slot(object, 0)] = value;
         add(allocated, object);
         add(threadBorn[me], object);
         add(held[me], object);
         object = 0; value = NIL
       }
     }

  /* A poll may miss a request any number of times. The answer is Atomics.store, a fence. */
  :: atomic { at == SAFEPOINT && running(me) && answered[me] != request && fenced(me) -> answer(me) }

#ifdef ABANDONING
  /* A stack overflow or a death ends the barrier anywhere, even between closing an entry and pointing at it. */
  :: d_step { at != SAFEPOINT -> abandon() }
  :: d_step { at == POINT -> closeEntry(); abandon() }
#endif

#ifdef IDLING
  /* Leaving is Atomics.store, and entering is a compare-and-swap. */
  :: d_step { at == SAFEPOINT && running(me) && fenced(me) -> threadState[me] = IDLE }
  :: d_step { threadState[me] == IDLE -> threadState[me] = RUNNING }
#endif
  od
}
