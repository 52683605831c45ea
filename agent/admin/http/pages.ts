import { existsSync } from 'node:fs';
import { join } from 'node:path';
import express, { Router } from 'express';
import { Problem } from './problem.ts';

/** Beside the bundle in what ships, and in dist/ when the agent runs from source. */
const FOLDERS = ['console', '../../../dist/console'].map((path) => join(import.meta.dirname, path));

/** The built console. Its own router draws every path that is not a file. */
export function pagesRouter(): Router {
  const root = FOLDERS.find((folder) => existsSync(folder));
  if (!root)
    return Router().use(() => {
      throw new Problem(404, 'The console has not been built. Run npm run build.');
    });
  return Router()
    .use(
      '/assets',
      express.static(join(root, 'assets'), {
        // Each file's name holds a hash of its content.
        setHeaders: (response) => response.set('cache-control', 'public, max-age=31536000, immutable'),
      }),
      (_request, response) => void response.sendStatus(404),
    )
    .get('/{*page}', (_request, response) => response.sendFile('index.html', { root, cacheControl: false }));
}
