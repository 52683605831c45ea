import { registerHooks } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as sdk from '../sdk.ts';

const SDK_KEY = 'avails.adapter-sdk';
const SDK_SOURCE = `export const { ${Object.keys(sdk).join(', ')} } = globalThis[Symbol.for('${SDK_KEY}')];`;
const SDK_URL = `data:text/javascript,${encodeURIComponent(SDK_SOURCE)}`;

/**
 * Imports a path or a package, as seen from the working directory. Its imports of `avails` get this agent's
 * own code, so a single mounted file needs no node_modules, and never runs against another version.
 */
export async function importAdapterModule(name: string): Promise<{ default?: unknown }> {
  const specifier = name.startsWith('.') || isAbsolute(name) ? pathToFileURL(resolve(name)).href : name;
  Object.assign(globalThis, { [Symbol.for(SDK_KEY)]: sdk });
  const hooks = registerHooks({
    resolve(wanted, context, next) {
      if (wanted === 'avails') return { url: SDK_URL, shortCircuit: true };
      const ours = wanted === specifier && context.parentURL === import.meta.url;
      return next(
        wanted,
        ours ? { ...context, parentURL: pathToFileURL(resolve('index.js')).href } : context,
      );
    },
  });
  try {
    return (await import(specifier)) as { default?: unknown };
  } finally {
    hooks.deregister();
  }
}
