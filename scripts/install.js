// Installs the dependencies when the lockfile has changed. Plain JavaScript, because it runs on the system's Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const stamp = 'node_modules/.avails-lockfile';
const lockfile = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

// "prepare" runs this at the end of an install too, and there is then nothing left to do.
const justInstalled =
  ['ci', 'install'].includes(process.env.npm_command) && existsSync('node_modules/esbuild');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lockfile) {
  if (!justInstalled) {
    console.error('Installing dependencies...');
    // The flags undo what an outer "npm install --global" or "npm pack --dry-run" hands down.
    const command = 'npm ci --include=dev --include=optional --no-global --no-dry-run --loglevel=error';
    // npm's output goes to stderr, so that stdout stays clean for --json.
    const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
    if (status !== 0) process.exit(status ?? 1);
  }
  writeFileSync(stamp, lockfile);
}
