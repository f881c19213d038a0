// `npm start`: sets up, then runs the command line in this process, so that signals reach it directly.
import './setup.mjs';

// npm moves to the package's root, but paths in arguments are relative to where the user stands.
if (process.env.npm_lifecycle_event === 'start' && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
if (process.argv.length === 2) process.argv.push('run', 'warehouse', '--seconds', '3', '--verify');
await import('../dist/cli.js');
