// All that the oracle judges by: what was asked, answered, shown, decided and served in one life.
import type { Line, Model, Served } from './ad-servers/ad-server.ts';
import type { AdapterName } from './ad-servers/index.ts';
import type { Zone } from './days.ts';
import type { Settings } from './settings.ts';

export interface Buyer {
  name: string;
  advertiser: string;
  token: string;
  account: { brand: { domain: string }; operator: string };
  suspended?: boolean;
}

/** A package as the console shows it. */
export interface Shown {
  state: 'live' | 'paused' | 'canceled';
  budget: number;
  rate: number;
  start: number;
  end: number;
  countries: string;
  goal?: number;
  spend: number;
  impressions: number;
  clicks: number;
}

/** A least and a most, where the rules leave room or the truth cannot be known. */
export type Range = [least: number, most: number];

export interface Delivered extends Served {
  /** In force at the time. They are ranges while a change is half made. */
  rate: Range;
  budget: Range;
  /** The spend that a person entered. */
  stated?: number;
}

/** A stretch of a flat rate's flight. */
export interface Stretch {
  from: number;
  to: number;
  start: Range;
  end: Range;
  budget: number;
  /** Neither paused nor canceled, as the agent said. */
  running: boolean;
  served: boolean;
}

export interface Package {
  id: string;
  label: string;
  buy: Buy;
  productId: string;
  model: Model;
  shown: Shown;
  /** Before this step. */
  was?: Shown;
  line?: Line;
  entries: (Delivered | { credit: number })[];
  stretches: Stretch[];
  /** Units by which the ad server has restated its days, up and down. */
  restated: number;
  /** Units served while a hand-off waited, which whoever wrote it could not know of. */
  lateUnits: number;
  /** A day was restated, or a credit posted, and the agent may not have taken it in yet. */
  mayFall?: boolean;
  /** Staff stopped it on the ad server, or in the console before they resumed another of the buy's lines. */
  held?: boolean;
  /** It was seen stopped while it had to be. */
  stopped?: boolean;
  /** What staff changed on the ad server, until the console shows it. */
  edited: { state?: Line['state']; start?: number; end?: number; goal?: number };
  /** What `edited` held when this step began. */
  wasEdited?: Package['edited'];
  /** Staff have moved its dates or its goal, which no capacity can refuse. */
  overridden?: boolean;
}

export interface Buy {
  id: string;
  label: string;
  buyer: Buyer;
  /** The settings that it was asked for under. */
  adapter: AdapterName;
  dryRun: boolean;
  zone: Zone;
  status: string;
  wasStatus?: string;
  paused: boolean;
  end: number;
  packages: Package[];
  /** Its end came while the agent had another adapter, and so could not ask whether staff had moved it. */
  endedUnseen?: boolean;
  canceledByStaff?: boolean;
  /** When anybody last asked to pause or cancel some of it. */
  stopAskedAt?: number;
  /** A creative that it served has been replaced, and so had to come off. */
  creativeReplaced?: boolean;
  /** Staff paused it in the console. */
  held?: boolean;
}

/** A buyer's create_media_buy or update_media_buy. */
export interface Request {
  number: number;
  buyer: Buyer;
  buy?: Buy;
  body: any;
  /** By names such as `end_time` and `PACKAGE.budget`. */
  sets: Record<string, unknown>;
  /** It only pauses or cancels. */
  isStop: boolean;
  askedAt: number;
  /** All that were in force while it was open. */
  settings: Settings[];
  taskId?: string;
  /** It is known to wait for review, and so has not touched the ad server. */
  inReview?: boolean;
  /** What the person who last approved it was shown. */
  approved?: any;
  /** Its buyer could not buy from that approval on. */
  barred?: boolean;
  /** The versions of creatives that it brought inline. */
  inline: string[];
  outcome?: { step: number; at: number; error?: { code: string; message: string }; result?: any };
}

export interface Approval {
  id: string;
  kind: 'mediaBuy' | 'change' | 'creative' | 'handOff';
  advertiserId: string;
  subjectId: string;
  taskId?: string;
  details: any;
}

/** What a buyer read in this step. */
export interface Reading {
  buy: Buy;
  /** From get_media_buys and get_media_buy_delivery. */
  view?: any;
  report?: any;
  /** The ad server answered for it. */
  fresh: boolean;
}

export type Outage = 'everything' | 'creatives' | 'reports' | 'throttle';

export interface Story {
  /** The adapter under test. `settings.adapter` is another one for a while. */
  adapter: AdapterName;
  byHand: boolean;
  hasLimits: boolean;
  settings: Settings;
  step: number;
  now: number;
  buys: Buy[];
  requests: Request[];
  waiting: Approval[];
  /** Of this life, whether or not the agent knows them. */
  lines: Line[];
  outage?: Outage;
  /** A change is waiting for a person or for another try. */
  busy: boolean;
  /** In this step, the agent compared its buys with a healthy ad server. */
  swept?: boolean;
  /** Every flight is over, and nothing waits. */
  ended?: boolean;
  readings: Reading[];
  approvedCreatives: Set<string>;
  /** The versions found in the library just after a request that brought some had failed. */
  library?: string[];
}

export const packagesOf = ({ buys }: Story) => buys.flatMap(({ packages }) => packages);
export const isOver = (status?: string) => ['completed', 'canceled', 'rejected'].includes(status ?? '');
export const isOpen = ({ outcome }: Request) => !outcome;
export const deliveredOf = ({ entries }: Package) => entries.filter((entry) => 'from' in entry);

/** The requests that succeeded in this step. */
export const justDone = ({ requests, step }: Story, buy?: Buy) =>
  requests.filter(
    ({ outcome, buy: own }) => outcome?.step === step && !outcome.error && own && (!buy || own === buy),
  );

/** Those that may be half made on the ad server. */
export const underWay = ({ requests }: Story, buy: Buy) =>
  requests.filter((request) => request.buy === buy && isOpen(request) && !request.inReview);

/** Whether the agent is connected to the ad server that holds this buy, and may write to it. */
export const isConnected = ({ settings }: Story, buy: Buy) =>
  settings.adapter === buy.adapter && !settings.dryRun && !buy.dryRun;

export const unitsOf = (model: Model, { impressions, clicks }: { impressions: number; clicks: number }) =>
  model === 'cpc' ? clicks : impressions;
export const costOf = (model: Model, units: number, rate: number) =>
  (units * rate) / (model === 'cpc' ? 1 : 1000);
export const sum = (numbers: number[]) => numbers.reduce((total, each) => total + each, 0);
