/*
 * How the collector's threads exchange references, and agree that a job is over: exchange.ts, queue.ts and bell.ts
 * in packages/collector/src/crew. docs/model.md describes the model.
 *
 *     OWNERS        threads, 2 to 4. Seat 0 is the coordinator's
 *     REFERENCES    references that the threads find between them, at most 14, or 7 with four owners
 *     QUEUE         `CrewLimits.queue`
 *     PARCEL        `CrewLimits.parcel`
 *     BACKLOG       `CrewLimits.backlog`, at least PARCEL
 *     SIMPLE_BELL   makes a ring one step and a wait another, so that larger searches fit
 *     OVERLAP_ONLY  passes over an early end, and goes on until two threads work on one owner's objects
 *
 * `at` is a thread's place in the code. One step is one access that another thread can race with, and then all that
 * the thread does by itself before its next.
 *
 * Each piece of work finds up to two references, for any owners, until REFERENCES are spent. A sleep has no time-out, so
 * a lost wake-up is a deadlock. Three decisions are left open, which covers any threshold for them: when a round is
 * over, whether a busy thread looks for arrivals, and when the coordinator has enough to share again. With a backlog
 * below a parcel, a thread would wait for room without having sent anything, and nobody would wake it. Four owners take
 * over 3 million states with a single reference, so no search has them.
 *
 * Not modelled: orders and reports, a second job on the same queues, drains of only what is at hand, batches of more
 * than one reference, partial sorts, the order within a list, the ring buffer's indices, the wrapping of counters, the
 * plain loads of `seemsEmpty`, a thread's death, and livelock.
 */
#define COORDINATOR 0
#define me _pid
#define leads (me == COORDINATOR)

/* A list of references has a hexadecimal digit for each owner: how many are for it. Modulo 15, the digits add up. */
#define one(owner) (1 << (4 * (owner)))
#define countFor(list, owner) (((list) >> (4 * (owner))) & 15)
#define lengthOf(list) ((list) % 15)

/* The places of shared accesses. */
mtype = { WORK, READ_BELL, LOOK_FOR_ROOM, WANT_ROOM, LOOK_AGAIN, COUNT, PUT };
mtype = { LOOK_FOR_ITEMS, FREE_ROOM, READ_WANTS_ROOM, CLEAR_WANTS_ROOM, UNCOUNT, COUNT_SELF };
mtype = { TRY_ALONE, REST, TRY_END, RING, READ_ASLEEP, NOTIFY, WAIT, SET_ASLEEP, SLEEP, CLEAR_ASLEEP };
/* The places between them. */
mtype = { TAKE, TRADE_POSTED, TRADE_COLLECTED, POST, COLLECT, RING_ALL, ENDED };
mtype = { AWAIT_ROOM, ROOM_COLLECTED, ROOM_POSTED, AWAIT_WORK, WORK_POSTED, WORK_PASSED_ON, WORK_COLLECTED };
mtype = { IDLE, IDLE_COLLECTED };

byte busy = OWNERS;

/* A queue: `TAIL` less `HEAD`, and the items that the receiver has not yet seen. */
#define outgoing (me * OWNERS + peer)
#define incoming (peer * OWNERS + me)
byte size[OWNERS * OWNERS];
short items[OWNERS * OWNERS];
bool wantsRoom[OWNERS * OWNERS];

/* Whether a bell differs from `seen`. It stays set while its thread has no use for `seen`, which saves states. */
bool rung[OWNERS] = true;
bool asleep[OWNERS];
/* The threads that are inside `Atomics.wait`. Only a notification ends that. */
bool sleeping[OWNERS];

/* For the checks: the work that is unfinished, wherever it lies, and the owners whose objects are being worked on. */
byte unfinished = OWNERS;
bool inUse[OWNERS] = true;
byte referencesLeft = REFERENCES;

hidden byte i, j;
hidden int moved, parcel;

/* The runner reads the message from the replay. */
#define require(condition, message) if :: !(condition) -> printf(message); assert(false) :: else fi

/* A state that the search must be able to reach. */
#define witness(name, condition) require(!(WITNESS == name && (condition)), "found: the witness\n")
#define FULL_QUEUE 1
#define BACKLOG_WAIT 2
#define ODDMENTS 3
#define ALONE 4
#ifndef WITNESS
#define WITNESS 0
#endif

/* The broken variants that only change the order of steps. */
#ifdef COUNT_AFTER_PUT
#define SEND PUT
#else
#define SEND COUNT
#endif
#ifdef ASLEEP_READ_FIRST
#define START_RING READ_ASLEEP
#else
#define START_RING RING
#endif

/* Calls. Each names the place at which the thread goes on. */
#define post(atLeast, place) least = atLeast; next = place; at = POST
#define collectArrivals(place) next = place; at = COLLECT
#define ring(seat, place) ringing = seat; afterRing = place; at = START_RING
#define readBell(place) next = place; at = READ_BELL
#define waitAndRepeat(place) next = place; at = WAIT
#define endRing at = afterRing; afterRing = 0; ringing = 0
#define endCall at = next; next = 0; peer = 0; least = 0
#define forgetBell rung[me] = true

#define smaller(a, b) ((a) < (b) -> (a) : (b))
#define fitting smaller(lengthOf(outbox[peer]), QUEUE - size[outgoing])

inline sort(list) {
  for (i : 0 .. OWNERS - 1) {
    if
    :: i == me -> own = own + countFor(list, i)
    :: else -> outbox[i] = outbox[i] + countFor(list, i) * one(i)
    fi
  }
  list = 0
}

inline maybeFind() {
  if
  :: referencesLeft > 0 ->
     if
     :: owner = 0
     :: owner = 1
     :: OWNERS > 2 -> owner = 2
     :: OWNERS > 3 -> owner = 3
     fi;
     d_step {
       printf("thread %d: finds a reference for %d\n", me, owner);
       referencesLeft--; unfinished++; found = found + one(owner); owner = 0
     }
  :: true
  fi
}

inline startWork(whose) {
  printf("thread %d: works on an object of %d\n", me, whose);
  require(!inUse[whose], "found: two threads work on one owner's objects\n");
  witness(ALONE, whose != me);
  inUse[whose] = true; owner = whose; at = WORK
}

#define takeAlone(whose) d_step { countFor(found, whose) > 0 -> found = found - one(whose); startWork(whose) }

/* `Queue.put`. Oddments lie on top of an outbox, so they go first. */
inline put() {
  printf("thread %d: puts %d for %d\n", me, count, peer);
  size[outgoing] = size[outgoing] + count;
  parcel = 0;
  for (i : 1 .. OWNERS) {
    j = i % OWNERS;
    moved = smaller(countFor(outbox[peer], j), count - lengthOf(parcel)) * one(j);
    outbox[peer] = outbox[peer] - moved;
    parcel = parcel + moved
  }
  items[outgoing] = items[outgoing] + parcel
}

/* The one access of a step. */
inline sharedAccess() {
  if
  :: at == READ_BELL -> rung[me] = false; endCall

  /* `Queue.room`, and the rest of `post`. */
  :: at == LOOK_FOR_ROOM -> count = fitting;
     if
     :: count > 0 -> at = SEND
     :: else -> printf("thread %d: sees the queue to %d full\n", me, peer); at = WANT_ROOM
     fi
  :: at == WANT_ROOM -> printf("thread %d: sets WANTS_ROOM\n", me); wantsRoom[outgoing] = true;
#ifdef NO_SECOND_LOOK
     peer++; at = POST
#else
     at = LOOK_AGAIN
#endif
  :: at == LOOK_AGAIN -> count = fitting;
     witness(FULL_QUEUE, count == 0);
     if
     :: count > 0 -> at = SEND
     :: else -> peer++; at = POST
     fi
#ifdef COUNT_AFTER_PUT
  :: at == PUT -> put(); at = COUNT
  :: at == COUNT -> busy = busy + count; count = 0; ring(peer, POST)
#else
  :: at == COUNT -> busy = busy + count; printf("thread %d: raises BUSY to %d\n", me, busy); at = PUT
  :: at == PUT -> put(); count = 0; ring(peer, POST)
#endif

  /* `Queue.take`, and the rest of `collectArrivals`. */
  :: at == LOOK_FOR_ITEMS -> count = size[incoming];
     if
     :: count > 0 -> arrivals = arrivals + items[incoming]; items[incoming] = 0; at = FREE_ROOM
     :: else -> peer++; at = COLLECT
     fi
  :: at == FREE_ROOM -> printf("thread %d: takes %d from %d\n", me, count, peer);
     size[incoming] = size[incoming] - count; count = 0; at = READ_WANTS_ROOM
  :: at == READ_WANTS_ROOM ->
     if
     :: wantsRoom[incoming] -> at = CLEAR_WANTS_ROOM
     :: else -> peer++; at = COLLECT
     fi
  :: at == CLEAR_WANTS_ROOM -> wantsRoom[incoming] = false; ring(peer, COLLECT); peer++
  :: at == UNCOUNT ->
#ifdef SUBTRACT_FIRST
     busy = busy - lengthOf(arrivals);
#else
     busy = busy + (next == IDLE_COLLECTED) - lengthOf(arrivals);
#endif
     printf("thread %d: counts its arrivals, and BUSY is %d\n", me, busy);
     require(leads || arrivals == countFor(arrivals, me) * one(me), "found: a helper is sent another's object\n");
     witness(ODDMENTS, arrivals != countFor(arrivals, me) * one(me));
     sort(arrivals);
     endCall;
     /* `awaitWork` and `rest` return `true`. */
     if
#ifdef SUBTRACT_FIRST
     :: at == IDLE_COLLECTED -> at = COUNT_SELF
#endif
     :: at == WORK_COLLECTED || at == IDLE_COLLECTED -> forgetBell; at = TAKE
     :: else
     fi
#ifdef SUBTRACT_FIRST
  :: at == COUNT_SELF -> busy++; forgetBell; at = TAKE
#endif

  /* The accesses of `awaitWork` and `rest` to `BUSY`. */
  :: at == TRY_ALONE ->
     if
#ifdef ALONE_TOO_SOON
     :: busy <= 2 ->
#else
     :: busy == 1 ->
#endif
        printf("thread %d: goes alone\n", me);
        for (i : 1 .. OWNERS - 1) { found = found + outbox[i]; outbox[i] = 0 }
        isAlone = true; forgetBell; at = TAKE
     :: else -> waitAndRepeat(AWAIT_WORK)
     fi
  :: at == REST -> busy--; printf("thread %d: rests, and BUSY is %d\n", me, busy);
     if
#ifndef NO_RING_AT_END
     :: busy == 0 -> at = RING_ALL
#endif
#ifndef NO_RING_AT_ONE
     :: busy == 1 -> ring(COORDINATOR, RING_ALL); peer = OWNERS
#endif
     :: else -> readBell(IDLE)
     fi
  :: at == TRY_END ->
     if
     :: busy == 0 ->
        printf("thread %d: ends\n", me);
#ifndef OVERLAP_ONLY
        require(unfinished == 0, "found: a thread ends while work is left\n");
#endif
        forgetBell; isAlone = false; at = ENDED
     :: else -> waitAndRepeat(IDLE)
     fi

  /* `ring` and `Bell.wait`. */
#ifdef SIMPLE_BELL
  :: at == RING -> printf("thread %d: rings %d\n", me, ringing); rung[ringing] = true; endRing
  :: at == WAIT -> rung[me] = false; endCall
#else
#ifdef ASLEEP_READ_FIRST
  :: at == READ_ASLEEP -> count = asleep[ringing]; at = RING
  :: at == RING -> printf("thread %d: rings %d\n", me, ringing); rung[ringing] = true;
     if
     :: count -> count = 0; at = NOTIFY
     :: else -> endRing
     fi
#else
  :: at == RING -> printf("thread %d: rings %d\n", me, ringing); rung[ringing] = true; at = READ_ASLEEP
  :: at == READ_ASLEEP ->
     if
     :: asleep[ringing] -> at = NOTIFY
     :: else -> endRing
     fi
#endif
  :: at == NOTIFY -> sleeping[ringing] = false; endRing
  :: at == WAIT -> at = (rung[me] -> READ_BELL : SET_ASLEEP)
  :: at == SET_ASLEEP -> asleep[me] = true; at = SLEEP
  :: at == SLEEP -> at = CLEAR_ASLEEP;
     if
     :: !rung[me] -> printf("thread %d: sleeps\n", me); sleeping[me] = true
     :: else
     fi
  :: at == CLEAR_ASLEEP -> asleep[me] = false; at = WAIT
#endif
  fi
}

/* Stops at a shared access, or at a choice. */
inline runOn() {
  do
  /* The end of `trade`, and of `take`. */
  :: at == TRADE_COLLECTED ->
     if
     :: isBackedUp -> isBackedUp = false; readBell(AWAIT_ROOM)
     :: !isBackedUp && own > 0 -> own--; startWork(me)
     :: else -> readBell(AWAIT_WORK)
     fi

  /* The loops of `post` and `collectArrivals`. */
  :: at == POST ->
     do
     :: peer < OWNERS && lengthOf(outbox[peer]) < least -> peer++
     :: else -> break
     od;
     if
     :: peer < OWNERS -> at = LOOK_FOR_ROOM
     :: else ->
        /* `awaitWork` has no use for `isBackedUp`. */
        for (i : 0 .. OWNERS - 1) {
          isBackedUp = isBackedUp || (lengthOf(outbox[i]) >= BACKLOG && (next == TRADE_POSTED || next == ROOM_POSTED))
        }
        endCall
     fi
  :: at == COLLECT -> peer = peer + (peer == me);
     if
     :: peer < OWNERS -> at = LOOK_FOR_ITEMS
     :: peer == OWNERS && arrivals != 0 -> at = UNCOUNT
     :: else -> endCall
     fi

  /* `awaitRoom`, once the bell is read. */
#ifdef NO_COLLECTING_IN_WAIT
  :: at == AWAIT_ROOM -> at = ROOM_COLLECTED
#else
  :: at == AWAIT_ROOM -> collectArrivals(ROOM_COLLECTED)
#endif
  :: at == ROOM_COLLECTED -> post(PARCEL, ROOM_POSTED)
  :: at == ROOM_POSTED ->
     witness(BACKLOG_WAIT, isBackedUp && !rung[me]);
     if
     :: isBackedUp -> printf("thread %d: waits for room\n", me); isBackedUp = false; waitAndRepeat(AWAIT_ROOM)
     :: else -> forgetBell; at = TRADE_COLLECTED
     fi

  /* `awaitWork`, once the bell is read. */
  :: at == AWAIT_WORK -> post(PARCEL, (leads -> WORK_PASSED_ON : WORK_POSTED))
  :: at == WORK_POSTED ->
     for (i : 1 .. OWNERS - 1) {
       if
       :: lengthOf(outbox[i]) < PARCEL -> outbox[COORDINATOR] = outbox[COORDINATOR] + outbox[i]; outbox[i] = 0
       :: else
       fi
     }
     post(1, WORK_PASSED_ON)
  :: at == WORK_PASSED_ON -> collectArrivals(WORK_COLLECTED)
  :: at == WORK_COLLECTED -> moved = 0;
     for (i : 0 .. OWNERS - 1) { moved = moved + outbox[i] }
     if
     :: moved == 0 -> forgetBell; at = REST
     :: moved != 0 && leads -> at = TRY_ALONE
     :: else -> waitAndRepeat(AWAIT_WORK)
     fi

  /* `rest`. */
  :: at == RING_ALL ->
     if
     :: peer < OWNERS -> ring(peer, RING_ALL); peer++
     :: else -> peer = 0; readBell(IDLE)
     fi
  :: at == IDLE -> collectArrivals(IDLE_COLLECTED)
  :: at == IDLE_COLLECTED -> at = TRY_END

  :: else -> break
  od;
  skip
}

/* `take` and `trade`. Any round may be over, any look for arrivals skipped, and any work enough to share. */
inline choose() {
  if
  :: at == TAKE && isAlone ->
     if
     :: takeAlone(0)
     :: takeAlone(1)
     :: takeAlone(2)
     :: takeAlone(3)
     :: d_step { found != 0 -> isAlone = false; sort(found); post(1, TRADE_POSTED) }
     :: d_step { found == 0 -> readBell(AWAIT_WORK) }
     fi
  :: d_step { at == TAKE && !isAlone -> sort(found); post(PARCEL, TRADE_POSTED) }
  :: d_step { at == TAKE && !isAlone && PARCEL > 1 -> sort(found); post(1, TRADE_POSTED) }
  :: d_step { at == TRADE_POSTED && own < BACKLOG -> collectArrivals(TRADE_COLLECTED) }
  :: d_step { at == TRADE_POSTED -> at = TRADE_COLLECTED }
  fi
}

#ifdef SIMPLE_BELL
#define isBlocked (at == WAIT && !rung[me])
#else
#define isBlocked sleeping[me]
#endif

/* Each thread starts at work on its share of the job's input, and `BUSY` counts it. */
active [OWNERS] proctype thread() {
  mtype at = WORK, next, afterRing;
  byte owner = me, own, peer, least, count, ringing;
  bool isAlone, isBackedUp;
  short found, arrivals, outbox[OWNERS];

  do
  :: atomic {
       if
       :: d_step { at == WORK -> inUse[owner] = false; owner = 0; unfinished--; at = TAKE };
          maybeFind();
          maybeFind()
       :: d_step { at != WORK && !isBlocked -> sharedAccess(); runOn() }
       fi;
       do
       :: choose(); d_step { runOn() }
       :: at == ENDED -> goto end
       :: else -> break
       od;
       skip
     }
  od;
end:
  false
}
