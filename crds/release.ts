import manifest from '../package.json' with { type: 'json' };

/** The version of this release of Avails. */
export const RELEASE: string = manifest.version;
