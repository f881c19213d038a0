// What the tests of the browser bundle have at hand, in the page and in its workers.
export * from './slideheap.js';

/** Runs `body(tools, data, say)` in a new worker. `next` gives what it says, and last what it returns. */
export function startWorker(body, data) {
  const source = `onmessage = async ({ data }) => {
    const tools = await import(${JSON.stringify(import.meta.url)});
    const say = (value) => postMessage(value);
    try { say(await (${body})(tools, data, say)); } catch (error) { reportError(error); }
  };`;
  const worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })), {
    type: 'module',
  });
  const said = new ReadableStream({
    start(stream) {
      worker.onmessage = (event) => stream.enqueue(event.data);
      worker.onerror = (event) => stream.error(new Error(event.message));
    },
  }).getReader();
  worker.postMessage(data);
  return { next: async () => (await said.read()).value, terminate: () => worker.terminate() };
}

/** The code and the message of the error that `action` must end in. */
export async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    return `${error.code} ${error.message}`;
  }
  return 'no error';
}
