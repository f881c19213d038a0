/*
 * The state of the model, and what is checked of it.
 *
 *     OBJECTS   cells in the heap, 2 or 3
 *     PARENTS   how many of them, from the first, have slots
 *     SLOTS     slots in each of those, 1 or 2
 *     WRITES    stores and allocations that the two mutators make between them, or 0 for no limit
 *     BUFFER    length of each store buffer, or 0 for sequential consistency
 *     OLD       objects that exist at the start, by default all
 *     YOUNG     new objects are traced, as in the default plan, and not counted
 *     STICKY    with YOUNG: nothing is counted, and old objects stay, as in `generational` between its whole traces
 *     CLEARING  the birth stamps are used up, so the collector clears each new object
 */
#ifndef OLD
#define OLD OBJECTS
#endif
#define MUTATORS 2
#define COLLECTOR 2
#define THREADS 3

#define WORDS (OBJECTS * (1 + SLOTS))
#include "memory.pml"

#define logPointer(o) ((o) * (1 + SLOTS))
#define slot(o, s) (logPointer(o) + 1 + (s))
#define objectAt(word) ((word) / (1 + SLOTS))
#define slotsOf(o) ((o) < PARENTS -> SLOTS : 0)

/* A slot. */
#define NIL 0
#define reference(o) ((o) + 1)
#define target(value) ((value) - 1)

/*
 * A log pointer. Each object has entries of its own, and running out of them is an error, not a bound.
 *
 * NEWBORN is the present birth stamp, and LATER is that of a thread which is `ahead`: it has answered the first handshake, and
 * another has not. Once all have, every thread takes NEWBORN for clean. So the model renames the stamps then, and needs only two.
 */
#define CLEAN 0
#define NEWBORN 1
#define LATER 2
#define pointerTo(e) ((e) + 3)
#define entryAt(pointer) ((pointer) - 3)
#ifdef LATER_STAMP_CLEAN
#define isClean(pointer, t) ((pointer) == CLEAN || (pointer) == (has(ahead, t) -> NEWBORN : LATER))
#else
#define isClean(pointer, t) ((pointer) == CLEAN || ((pointer) == NEWBORN && has(ahead, t)))
#endif
#define ENTRIES_EACH 5
#define objectOf(e) ((e) / ENTRIES_EACH)
#define logged(e, s) entrySlots[(e) * SLOTS + (s)]

/* Sets of objects and of entries are bit masks. */
#define only(i) (1 << (i))
#define has(set, i) (((set) >> (i)) & 1)
#define add(set, i) set = set | only(i)
#define remove(set, i) set = set & ~only(i)

mtype = { SNOOP, FIRST, SECOND, THIRD, FOURTH, IDLE, RUNNING, SUSPENDED };

mtype request = FOURTH;
mtype answered[MUTATORS] = FOURTH;
#ifdef IDLING
mtype threadState[MUTATORS] = RUNNING;
#endif

byte ahead;

byte allocated;
byte count[OBJECTS];
/* The objects whose mark is this cycle's epoch. */
byte marked;
/* The zero-count table. */
byte table;
/* Of the young trace: the new objects that it has not reached, and those that it has yet to scan. */
byte condemned, toScan;
/* Objects that the view held, although they were born after the first handshake. */
byte earlyArrivals;

byte entrySlots[PARENTS * ENTRIES_EACH * SLOTS];
short entriesInUse;
/* What each mutator has not yet handed over, and what the collector has been handed. */
short threadLog[MUTATORS];
byte threadBorn[MUTATORS];
short handedLog;
byte handedBorn;

/*
 * All that a mutator could have in its roots. Loading a reference has no effect on anyone else, and dropping
 * one has none until roots are marked. So a mutator here loads all that it can reach, as soon as it can,
 * and drops any part of it just before its roots are marked. That covers every order of loads and drops.
 */
byte held[MUTATORS];

hidden byte i, j, k, who, before, peeked;
hidden byte expected[OBJECTS];

/* Each printf is silent in a search, and tells the story when a trail is replayed. Objects are a, b and c. */
#define nameOf(o) ('a' + (o))
#define nameOfValue(value) ((value) == NIL -> '-' : nameOf(target(value)))

/* The runner reads the message from the replay. */
#define require(condition, message) if :: !(condition) -> printf(message); assert(false) :: else fi
#define requireUnreachable(o) require(!has(held[0] | held[1], o), "found: a reachable object is freed\n")

/* With HARM_ONLY a search passes over broken invariants, and goes on until a reachable object is freed. */
#ifdef HARM_ONLY
#define check(condition, message) skip
#else
#define check(condition, message) require(condition, message)
#endif
#define touch(o) check(has(allocated, o), "found: a freed object is touched\n")

/* A state that the search must be able to reach. */
#define witness(name, condition) require(!(WITNESS == name && (condition)), "found: the witness\n")
#define FREED_CHILD 1
#define REUSED_CELL 2
#define DUPLICATE_ENTRY 3
#define REINFORCED 4
#define VIEW_FROM_LOG 5
#define BUFFERED_LOG_POINTER 6
#define ANSWERED_FOR_IDLE 7
#define CLEARED_BY_MISTAKE 8
#define LOGGED_AHEAD 9
#define SWEPT 10
#define TRACED_CHILD 11
#define EARLY_ARRIVAL 12
#ifndef WITNESS
#define WITNESS 0
#endif

inline lowest(set, result) {
  result = 0;
  do
  :: has(set, result) -> break
  :: else -> result++
  od;
  skip
}

inline loadAllReachable() {
  for (who : 0 .. MUTATORS - 1) {
    do
    :: before = held[who];
       for (i : 0 .. PARENTS * SLOTS - 1) {
         if
         :: has(held[who], i / SLOTS) ->
            load(who, slot(i / SLOTS, i % SLOTS), peeked);
            if
            :: peeked != NIL -> touch(target(peeked)); add(held[who], target(peeked))
            :: else
            fi
         :: else
         fi
       }
       if
       :: held[who] == before -> break
       :: else
       fi
    od
  }
  skip
}

/*
 * Between collections each count is exactly the number of references in the last view, and each object of
 * count zero is on its way to the table. This finds a leak, and finds a wrong count before it does harm.
 */
inline checkCounts() {
  for (i : 0 .. OBJECTS - 1) { expected[i] = 0 }
  for (i : 0 .. PARENTS * SLOTS - 1) {
    j = memory[logPointer(i / SLOTS)];
    if
    :: !has(allocated, i / SLOTS) || j == NEWBORN -> peeked = NIL
    :: has(allocated, i / SLOTS) && j == CLEAN -> peeked = memory[slot(i / SLOTS, i % SLOTS)]
    :: else ->
       check(has(entriesInUse, entryAt(j)), "found: an object points at a dropped entry\n");
       peeked = logged(entryAt(j), i % SLOTS)
    fi;
    if
    :: peeked != NIL -> expected[target(peeked)]++
    :: else
    fi
  }
  for (i : 0 .. OBJECTS - 1) {
    check(count[i] == expected[i], "found: a count differs from the view\n");
    check(count[i] > 0 || !has(allocated, i) || has(table | threadBorn[0] | threadBorn[1] | handedBorn, i),
          "found: an object of count zero is forgotten\n")
  }
  skip
}
