import { AdcpError } from '../../model/errors.ts';
import { money } from '../../model/money.ts';
import type { Money } from '../../model/money.ts';

/** Something that the ad server cannot say. */
export interface Need {
  name: string;
  label: string;
  optional?: boolean;
}

export const wrongFact = (name: string, why: string): AdcpError =>
  new AdcpError('INVALID_REQUEST', `${name} ${why}.`, { field: name });

/** What staff supplied for an adoption, and what it asked them for. */
export class Facts {
  readonly needs: Need[] = [];
  private readonly given: Map<string, string>;

  constructor(given: Record<string, string> = {}) {
    this.given = new Map(Object.entries(given));
  }

  ask(name: string, label: string, optional?: true): string | undefined {
    this.needs.push({ name, label, optional });
    return this.given.get(name);
  }

  /** Gives the amount in whichever currency the caller comes to know. */
  askAmount(name: string, label: string): ((currency: string) => Money) | undefined {
    const text = this.ask(name, label);
    if (text === undefined) return undefined;
    if (!/^\d{1,12}(\.\d{1,6})?$/.test(text)) throw wrongFact(name, 'must be an amount such as 12.50');
    return (currency) => money(text, currency);
  }

  /** Refuses what was asked for and not given, and what was given and would have no effect. */
  assertComplete(): void {
    const lacking = this.needs.filter(({ name, optional }) => !optional && !this.given.has(name));
    if (lacking.length > 0)
      throw new AdcpError(
        'INVALID_REQUEST',
        `To adopt this, supply ${lacking.map(({ name, label }) => `${name} (${label})`).join(', ')}.`,
      );
    const spare = [...this.given.keys()].find((given) => !this.needs.some(({ name }) => name === given));
    if (spare !== undefined) throw wrongFact(spare, 'is not needed to adopt this');
  }
}
