import type { FakeServer } from '../../ad-servers/fake-server.ts';

export type Model = 'cpm' | 'cpc' | 'flat_rate';

/** What an ad server holds for one package. */
export interface Line {
  id: string;
  packageId: string;
  state: 'live' | 'paused' | 'archived';
  /** The versions of creatives on it, such as `art-3-v2`. */
  creatives: string[];
  start: number;
  end: number;
  /** For a thousand impressions, a click or a day. Left out where the server holds none. */
  price?: number;
  /** The impressions or clicks at which it stops. */
  goal?: number;
  /** The revenue at which it stops. */
  cap?: number;
}

/** What a line served in a stretch of time that lies within one day. */
export interface Served {
  from: number;
  to: number;
  impressions: number;
  clicks: number;
  revenue: number;
}

export type LineEdit = Partial<Pick<Line, 'state' | 'start' | 'end' | 'goal' | 'cap'>>;

/** One ad server, as the people who work on it and the ads that it serves see it. */
export interface AdServer extends AsyncDisposable {
  /** The AdapterConfig's spec. */
  connect(currency: string): Record<string, unknown>;
  secrets?: Record<string, string>;
  productSettings?: object;
  models: Model[];
  /** All but those with these ids. */
  lines(except: Set<string>): Line[];
  /** Left out where there is no API. */
  api?: {
    fake: FakeServer;
    /** Replaces all that its reports say of a line. */
    report(lineId: string, served: Served[]): void;
    edit(lineId: string, edit: LineEdit): void;
    /** Whether a person could pause the line now, in a way that the API shows. */
    canPause(line: Line, delivering: boolean): boolean;
  };
  /** A person enters a hand-off, and gives its ids. */
  enter?(details: any): object | undefined;
}

export const packageIdIn = (name: string) => /pkg_[0-9a-f]+/.exec(name)?.[0] ?? '';
export const versionsIn = (content: unknown) => [...new Set(JSON.stringify(content).match(/art-\d+-v\d+/g))];

/** In place, because the fakes' routes hold on to their lists. */
export function replaceRows<T>(rows: T[], isOld: (row: T) => boolean, fresh: T[]): void {
  rows.splice(0, rows.length, ...rows.filter((row) => !isOld(row)), ...fresh);
}
