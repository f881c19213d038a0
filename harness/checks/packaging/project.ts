/** A user's project: an empty folder outside the checkout, into which npm installs the package. */
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CHECKOUT: string = fileURLToPath(new URL('../../..', import.meta.url));
export const INSTALL_MS = 240_000;
const COMMAND_MS = 50_000;

/** What `npm run` and vitest have told this process is no part of a user's environment. */
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local)|VITEST|NODE_(ENV|PATH))/.test(name),
  ),
);

export interface Outcome {
  readonly status: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

/** Names a package at the version that the checkout itself uses. */
export function asInCheckout(name: string): string {
  const { version } = JSON.parse(readFileSync(join(CHECKOUT, 'node_modules', name, 'package.json'), 'utf8'));
  return `${name}@${version}`;
}

export class Project {
  readonly folder: string = mkdtempSync(join(tmpdir(), 'slideheap user '));

  /** `sources` is a folder of the checkout, whose files the project starts with. */
  constructor(sources: string) {
    const isSource = (path: string): boolean => !/[\\/](node_modules|dist)$/.test(path);
    cpSync(join(CHECKOUT, sources), this.folder, { recursive: true, filter: isSource });
    if (!existsSync(this.path('package.json')))
      writeFileSync(this.path('package.json'), '{ "private": true }');
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  run(command: string, args: string[], env = {}, timeout = COMMAND_MS): Promise<Outcome> {
    const options = { cwd: this.folder, env: { ...ENV, NO_COLOR: '1', ...env }, timeout };
    return new Promise((resolve) => {
      execFile(command, args, options, (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? String(error.signal)) : 0, stdout: stdout.trim(), stderr }),
      );
    });
  }

  /** Gives the output of a command that must succeed. */
  async output(command: string, args: string[], timeout = COMMAND_MS): Promise<string> {
    const { status, stdout, stderr } = await this.run(command, args, {}, timeout);
    if (status !== 0)
      throw new Error(`${command} ${args.join(' ')} ended with ${status}\n${stdout}\n${stderr}`);
    return stdout;
  }

  /** Runs a tool that is installed in the project. */
  npx(...args: string[]): Promise<string> {
    return this.output('npx', ['--no', '--', ...args]);
  }

  /** Packs the checkout as it is built now. Its `prepare` would take dist/ away from other tests. */
  async pack(): Promise<string> {
    const name = await this.output('npm', ['pack', CHECKOUT, '--ignore-scripts', '--silent']);
    return this.path(name);
  }

  async install(...packages: string[]): Promise<void> {
    await this.output(
      'npm',
      ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages],
      INSTALL_MS,
    );
  }

  /** Saves the first example of the installed README, and gives what it says that it prints. */
  saveReadmeExample(file: string): string {
    const readme = readFileSync(this.path('node_modules/slideheap/README.md'), 'utf8');
    const [, example, printed] = /```js\n(.*?\/\/ prints ([^\n]+).*?)```/s.exec(readme);
    writeFileSync(this.path(file), example);
    return printed;
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
