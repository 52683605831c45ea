import { adOperations } from '../../ad-servers/ad-operations.ts';
import { displayProduct } from '../../ad-servers/display-product.ts';
import { startKevel } from '../../ad-servers/kevel/fake.ts';
import { startReceiver } from '../../support/receiver.ts';
import type { TenantChanges } from '../../support/tenant.ts';
import type { Clock } from './clock.ts';

/** The three sources of delivery: worked out from the buy, entered by hand, and read from an ad server. */
export const KINDS = ['mock', 'manual', 'kevel'] as const;
export type Kind = (typeof KINDS)[number];

export const TIME_ZONE = 'America/New_York';
export const REVIEW_ABOVE = 100_000;
export const CACHE_SECONDS = 60;

const PRICING = [
  { id: 'cpm-usd', model: 'cpm', currency: 'USD', fixedPrice: 12.5 },
  { id: 'auction', model: 'cpm', currency: 'USD', floorPrice: 4 },
  { id: 'flat', model: 'flat_rate', currency: 'USD', fixedPrice: 3000 },
];

/** A tenant and all that lies outside its agent: the ad server, the staff and the buyer's own server. */
export async function startPublisher(kind: Kind, clock: Clock) {
  const stack = new AsyncDisposableStack();
  const kevel = kind === 'kevel' ? stack.use(await startKevel()) : undefined;
  // Release 0.1 searches without wildcards, and books only where such a search finds part of a name.
  if (kevel) kevel.account.searchesExactly = false;
  const staff = adOperations((line) => line.creatives.map(({ mediaUrl }: any) => mediaUrl));
  const webhooks = { refusing: false, accepted: [] as any[] };
  const receiver = stack.use(
    await startReceiver(({ json }) => {
      if (webhooks.refusing) return 503;
      webhooks.accepted.push(json);
      return 200;
    }),
  );
  const product = { ...displayProduct(kevel?.harness.productSettings ?? {}), pricing: PRICING };
  const changes = {
    adapterConfig: {
      ...(kevel?.tenant.adapterConfig ?? { [kind]: {} }),
      sync: { deliveryCacheSeconds: CACHE_SECONDS },
    },
    secrets: kevel?.tenant.secrets ?? {},
    tenant: {
      displayName: 'Harbor News',
      publisherDomain: 'harbornews.example',
      timeZone: TIME_ZONE,
      approvals: { mediaBuys: 'Automatic', creatives: 'Manual' },
      limits: [{ currency: 'USD', reviewAbove: REVIEW_ABOVE }],
      outbound: { allowedCIDRs: ['127.0.0.0/8'] },
      advertisers: [
        { id: 'acme', name: 'Acme Outdoor' },
        { id: 'trial', name: 'Trial buyer', sandbox: true },
      ],
      products: [product],
    },
  } satisfies TenantChanges;
  return {
    kind,
    clock,
    changes,
    product,
    kevel,
    staff,
    receiver,
    webhooks,
    /** What the ad server holds. The simulator holds nothing. */
    probe: kind === 'manual' ? staff.probe : kevel?.probe,
    /** Those that the console issued, by advertiser. */
    issuedTokens: {} as Record<string, string>,
    /** Every task that acme was given. */
    taskIds: [] as string[],
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

export type Publisher = Awaited<ReturnType<typeof startPublisher>>;

/** Runs the work for the three kinds at once. */
export async function forEachKind<T>(work: (kind: Kind) => Promise<T>) {
  // Settled first, so that nothing is still starting when a failure tears the test down.
  const working = KINDS.map(async (kind) => [kind, await work(kind)] as const);
  await Promise.allSettled(working);
  return Object.fromEntries(await Promise.all(working)) as Record<Kind, T>;
}
