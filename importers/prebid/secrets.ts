import type { SecretRef } from '../../crds/fields.ts';
import { openFernet } from './fernet.ts';
import type { Report } from './report.ts';

const NO_VALUE = 'Prebid has no value for it';

/** A column that Prebid may have encrypted. `whyMissing` says why there is no value, if there is none. */
export function decrypt(stored: string | undefined): { value?: string; whyMissing: string } {
  if (!stored?.startsWith('gAAAA')) return { value: stored, whyMissing: NO_VALUE };
  const { ENCRYPTION_KEY: key } = process.env;
  if (!key) return { whyMissing: 'it is encrypted, and ENCRYPTION_KEY is not set' };
  return { value: openFernet(stored, key), whyMissing: 'ENCRYPTION_KEY does not open it' };
}

/** Gathers the values of one Secret, as the resources come to refer to them. */
export class SecretDraft {
  readonly name: string;
  readonly values: Record<string, string> = {};
  readonly #report: Report;

  constructor(name: string, report: Report) {
    this.name = name;
    this.#report = report;
  }

  /** With no value the reference is still made, so that the Tenant waits for the key and names it. */
  add(key: string, value: unknown, whyMissing = NO_VALUE): SecretRef {
    if (typeof value === 'string' && value !== '') this.values[key] = value;
    else
      this.#report.leave(
        `key ${key} of Secret ${this.name}`,
        `${whyMissing}; add it before the Tenant can start`,
      );
    return { name: this.name, key };
  }
}
