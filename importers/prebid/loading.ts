import type { Database } from '../../agent/import.ts';
import type { Plan } from './plan.ts';
import type { Report } from './report.ts';
import type { Source } from './source.ts';

export interface Loading {
  source: Source;
  plan: Plan;
  report: Report;
  /** Left out: everything is converted and reported, and nothing is stored. */
  db?: Database;
  /** The database is that of `avails dev`, which must not send reports to real buyers. */
  isRehearsal: boolean;
}

export function countStored({ db, report }: Loading, what: string, total: number, added = 0): void {
  report.count(what, db ? 'loaded' : 'to load', db ? added : total);
  if (db) report.count(what, 'already there', total - added);
}
