import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import type { AdServer, AdvertiserCall } from '../../model/ad-server/contract.ts';
import type {
  AdBuy,
  AdCreative,
  AdPackage,
  AdServerIds,
  BookedBuy,
  HandOff,
  PlacedCreative,
} from '../../model/ad-server/records.ts';
import { addDays, dayOf, startOfDay } from '../../model/calendar.ts';
import { money, unitsFor } from '../../model/money.ts';
import type { ContractHarness } from './harness.ts';

const randomId = (prefix: string): string => `${prefix}_${randomBytes(16).toString('hex')}`;

/** A fresh connection, sample buys, and the calls that the agent makes for them, in the agent's order. */
export class Trial {
  readonly harness: ContractHarness;
  readonly server: AdServer;
  readonly call: AdvertiserCall;
  readonly logs: { fields: object; message: string }[] = [];
  readonly currency: string;
  private readonly today: string;

  constructor(harness: ContractHarness) {
    const { adapter, secrets, adServerId, timeZone = 'America/New_York' } = harness;
    const write = (fields: object, message: string): void => void this.logs.push({ fields, message });
    this.harness = harness;
    this.currency = harness.currency ?? 'USD';
    this.today = dayOf(Date.now(), timeZone);
    this.server = adapter.connect(adapter.connectionSchema.parse(harness.connection), {
      secret: ({ name, key }) =>
        secrets?.[`${name}/${key}`] ?? assert.fail(`The harness has no secret ${name}/${key}.`),
    });
    this.call = {
      tenant: { name: 'harbor-news', displayName: 'Harbor News', timeZone },
      advertiser: { id: 'acme', name: 'Acme Outdoor', adServerId },
      log: { debug: write, info: write, warn: write, error: write },
      audit: (operation, details) => write(details, operation),
      dryRun: false,
      signal: new AbortController().signal,
      download: async () => ({ bytes: new TextEncoder().encode('a sample file'), contentType: 'image/png' }),
    };
  }

  day(fromToday: number): string {
    return addDays(this.today, fromToday);
  }

  midnight(fromToday: number): string {
    return startOfDay(this.day(fromToday), this.call.tenant.timeZone).toISOString();
  }

  creative(changes: Partial<AdCreative> = {}): AdCreative {
    return {
      id: randomId('creative'),
      name: 'Autumn banner',
      kind: 'image',
      width: 300,
      height: 250,
      contentHash: randomBytes(16).toString('hex'),
      mediaUrl: 'https://cdn.acmeoutdoor.example/autumn.png',
      clickUrl: 'https://acmeoutdoor.example/autumn',
      impressionTrackers: [],
      assets: {},
      ...this.harness.creative,
      ...changes,
    };
  }

  /** 5000 at a CPM of 12.50, in flight. */
  package(changes: Partial<AdPackage> = {}): AdPackage {
    const { budget = money(5000, this.currency), rate = money(12.5, this.currency) } = changes;
    const { kind, width, height, durationSeconds } = this.creative();
    return {
      id: randomId('pkg'),
      productId: 'homepage',
      productName: 'Homepage "O\'Neill" & <friends>',
      settings: this.harness.adapter.productSchema.parse(this.harness.productSettings),
      guaranteed: true,
      pricingModel: 'cpm',
      rate,
      budget,
      goal: unitsFor(budget, rate, 1000),
      startTime: this.midnight(-5),
      endTime: this.midnight(25),
      pacing: 'even',
      paused: false,
      canceled: false,
      formats: [{ kind, width, height, durationSeconds }],
      targeting: {},
      creatives: [],
      terms: {},
      ...changes,
    };
  }

  buy(...packages: AdPackage[]): AdBuy {
    const { startTime, endTime } = packages[0] ?? this.package();
    const order = { id: randomId('mb'), brandDomain: 'acmeoutdoor.example', currency: this.currency };
    return { ...order, startTime, endTime, paused: false, canceled: false, packages };
  }

  async upload(creative = this.creative()): Promise<PlacedCreative> {
    const converted = (await this.server.convertCreative?.(this.call, creative)) ?? creative;
    return { ...converted, adServerId: await this.server.uploadCreative(this.call, converted) };
  }

  /** `createBuy` alone. */
  async create(buy: AdBuy): Promise<BookedBuy> {
    return { ...buy, ids: await this.withPerson((call) => this.server.createBuy(call, buy)) };
  }

  async book(buy: AdBuy): Promise<BookedBuy> {
    return this.associate(await this.create(buy));
  }

  /** Books packages that share one creative. */
  async bookServing(packages = 1): Promise<BookedBuy> {
    const creatives = [await this.upload()];
    return this.book(this.buy(...Array.from({ length: packages }, () => this.package({ creatives }))));
  }

  async update(previous: BookedBuy, changes: Partial<BookedBuy>): Promise<BookedBuy> {
    const buy = { ...previous, ...changes };
    const ids = await this.withPerson((call) => this.server.updateBuy(call, buy, previous));
    return this.associate({ ...buy, ids }, previous);
  }

  /** Changes every package alike, and the buy with them. */
  updateAll(previous: BookedBuy, changes: Partial<AdPackage>): Promise<BookedBuy> {
    const { paused = previous.paused, canceled = previous.canceled, endTime = previous.endTime } = changes;
    const packages = previous.packages.map((pkg) => ({ ...pkg, ...changes }));
    return this.update(previous, { paused, canceled, endTime, packages });
  }

  private async associate(buy: BookedBuy, previous = buy): Promise<BookedBuy> {
    if ([...buy.packages, ...previous.packages].some(({ creatives }) => creatives.length > 0))
      await this.server.associateCreatives(this.call, buy);
    return buy;
  }

  private async withPerson(
    write: (call: AdvertiserCall) => Promise<AdServerIds | HandOff>,
  ): Promise<AdServerIds> {
    let result = await write(this.call);
    if ('handOff' in result) {
      assert.ok(this.harness.person, 'The adapter handed off, and the harness has no person.');
      result = await write({ ...this.call, handedBack: { ids: this.harness.person(result.handOff) } });
    }
    assert.ok(!('handOff' in result), 'The adapter handed off work that had been handed back.');
    // They are kept as JSON.
    return JSON.parse(JSON.stringify(result)) as AdServerIds;
  }
}
