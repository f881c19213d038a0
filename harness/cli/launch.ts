#!/usr/bin/env node
/** The command's entry point. It looks at the runtime first: on one that lacks a name of Node's, the rest would not even load. */
import { whyUnsupported } from '@slideheap/api/platform/node/runtime';
import { EXIT_FAILED } from './exit.js';

const reason = whyUnsupported();
if (reason === undefined) await import(new URL('command.js', import.meta.url).href);
else {
  console.error(reason);
  process.exitCode = EXIT_FAILED;
}
