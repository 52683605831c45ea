import { homedir } from 'node:os';
import { join } from 'node:path';
import { buildAt } from './support/build.ts';

/** Every release that this tree must upgrade from. */
const COMMITS = { '0.1.0': 'ac83307bc01d6315b073aa10ae5674723503a24d' };

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'avails-releases');

export const RELEASES = Object.entries(COMMITS).map(([version, commit]) => ({
  ...buildAt(join(CACHE, commit)),
  version,
  commit,
}));
