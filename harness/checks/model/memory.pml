/*
 * Shared memory, as WORDS words used by THREADS threads.
 *
 * With BUFFER = 0 it is sequentially consistent. Otherwise it is x86: a thread's plain stores wait in a queue
 * of that length and reach memory in order, at any time, and the thread reads its own newest queued store.
 * A locked instruction waits for `fenced`.
 *
 * Call the inlines from within a d_step: the hidden variables are scratch, and no part of the state.
 */
byte memory[WORDS];

#if BUFFER

typedef Queue {
  byte length;
  byte address[BUFFER];
  byte stored[BUFFER]
}
Queue queue[THREADS];
hidden byte place;

#define fenced(t) (queue[t].length == 0)
#define mayStore(t) (queue[t].length < BUFFER)

inline load(thread, word, result) {
  result = memory[word];
  for (place : 1 .. queue[thread].length) {
    if
    :: queue[thread].address[place - 1] == word -> result = queue[thread].stored[place - 1]
    :: else
    fi
  }
  skip
}

inline store(thread, word, content) {
  queue[thread].address[queue[thread].length] = word;
  queue[thread].stored[queue[thread].length] = content;
  queue[thread].length++
}

inline drainOne(thread) {
  memory[queue[thread].address[0]] = queue[thread].stored[0];
  queue[thread].length--;
  for (place : 1 .. queue[thread].length) {
    queue[thread].address[place - 1] = queue[thread].address[place];
    queue[thread].stored[place - 1] = queue[thread].stored[place]
  }
  queue[thread].address[queue[thread].length] = 0;
  queue[thread].stored[queue[thread].length] = 0
}

#else

#define fenced(t) true
#define mayStore(t) true

inline load(thread, word, result) {
  result = memory[word]
}

inline store(thread, word, content) {
  memory[word] = content
}

#endif
