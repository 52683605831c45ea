#!/usr/bin/env node
// The installed command. Plain JavaScript, because it starts on the system's Node, which may be too old.
import { fork } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The Node of the optional dependency `node`, if its install script ran. */
function ownNode() {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('node/package.json'));
    return [join(folder, 'bin/node.exe'), join(folder, 'bin/node')].find((path) => existsSync(path));
  } catch {
    return undefined;
  }
}

function relaunch() {
  const execPath = ownNode();
  if (!execPath) {
    console.error(`Avails needs Node 24 or newer, and this is ${process.version}.`);
    process.exit(1);
  }
  const child = fork(fileURLToPath(import.meta.url), process.argv.slice(2), { execPath, execArgv: [] });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  child.on('exit', (code) => process.exit(code ?? 1));
}

if (Number.parseInt(process.versions.node) < 24) {
  relaunch();
} else {
  // After a relaunch, a killed parent must not leave this process behind.
  process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel?.unref();
  await import('../dist/avails.js');
}
