// Fails unless Node was started with --expose-gc and nothing else.
export default {
  operation() {},
  check() {
    if (process.execArgv.join() !== '--expose-gc') throw new Error(`Node's flags are [${process.execArgv}]`);
  },
};
