import { z } from 'zod';
import type { Agent } from '../../agent.ts';
import { BUY_STATUSES } from '../../model/buy.ts';
import type { MediaBuy, Package } from '../../model/buy.ts';
import type { Buyer } from '../../model/buyer.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { chosenId, GENERATED_ID, newId } from '../../model/ids.ts';
import { sameJson } from '../../model/json.ts';
import { money } from '../../model/money.ts';
import type { Transaction } from '../../store/database.ts';
import { selectStoredBuy, writeBuy } from '../../store/media-buys.ts';
import { ScenarioError } from '../scenario.ts';

const instant = z.iso
  .datetime({ offset: true })
  .transform((text) => new Date(text).toISOString())
  .refine((time) => time > '1970' && time < '9999', 'must be in the years 1970 to 9998');
const amount = z.number().min(0).max(1e12);
const context = z.record(z.string(), z.unknown()).optional();

const fixtureSchema = z
  .object({
    status: z.enum(BUY_STATUSES).default('active'),
    currency: z
      .string()
      .regex(/^[A-Z]{3}$/)
      .default('USD'),
    total_budget: amount.default(0),
    revision: z.int().min(1).max(1e6).default(1),
    confirmed_at: instant.nullish(),
    start_time: instant.optional(),
    end_time: instant.optional(),
    context,
    packages: z
      .array(
        z.object({
          package_id: z.string().optional(),
          product_id: z.string().default(''),
          pricing_option_id: z.string().default(''),
          budget: amount.default(0),
          context,
        }),
      )
      .max(100)
      .optional(),
  })
  .refine(
    ({ start_time: start, end_time: end }) => !start || !end || start < end,
    'end_time must be after start_time',
  );

function buyFrom(
  agent: Agent,
  { advertiser }: Buyer,
  id: string,
  fixture: z.infer<typeof fixtureSchema>,
): MediaBuy {
  const { status, currency } = fixture;
  const now = Date.now();
  const startTime =
    fixture.start_time ?? new Date(status === 'pending_start' ? now + DAY_MS : now).toISOString();
  const flight = {
    startTime,
    endTime: fixture.end_time ?? new Date(Math.max(now, Date.parse(startTime)) + 30 * DAY_MS).toISOString(),
  };
  const wanted = fixture.packages ?? [
    {
      package_id: undefined,
      product_id: '',
      pricing_option_id: '',
      budget: fixture.total_budget,
      context: undefined,
    },
  ];
  const packages = wanted.map(
    ({ package_id = newId('pkg'), product_id, pricing_option_id, budget, context: own }): Package => {
      const pricing = { pricing_option_id, pricing_model: 'cpm', currency, fixed_price: 1 } as const;
      const offer = {
        product_id,
        name: product_id || 'Seeded package',
        description: '',
        delivery_type: 'non_guaranteed',
        pricing_options: [pricing],
      } satisfies Package['product']['offer'];
      return {
        ...flight,
        id: package_id,
        product: { offer, formats: [], adServer: {} },
        pricing,
        budget: money(budget, currency),
        pacing: 'even',
        paused: false,
        selection: {},
        formats: [],
        targeting: {},
        terms: { context: own },
        assignments: [],
        placed: [],
      };
    },
  );
  const createdAt = fixture.confirmed_at ?? new Date(now).toISOString();
  return {
    ...flight,
    id,
    status,
    currency,
    packages,
    createdAt,
    advertiserId: advertiser.id,
    sandbox: true,
    revision: fixture.revision,
    paused: status === 'paused',
    cancellation: status === 'canceled' ? { canceled_at: createdAt, canceled_by: 'seller' } : undefined,
    brand: { domain: agent.config.publisherDomain },
    terms: { context: fixture.context, fixture },
    adapter: agent.adapter.name,
    adServer: { orderId: id, packages: {} },
    updatedAt: createdAt,
  };
}

/** Makes a buy in a given state for all of an advertiser's sandbox accounts, without booking it. Returns whether the same one was there already. */
export async function seedBuy(
  agent: Agent,
  tx: Transaction,
  buyer: Buyer,
  name: string,
  described: unknown,
): Promise<boolean> {
  const { data: fixture, error } = fixtureSchema.safeParse(described);
  if (error) throw new ScenarioError('INVALID_PARAMS', z.prettifyError(error));
  if (GENERATED_ID.test(name))
    throw new ScenarioError(
      'INVALID_PARAMS',
      `${name} has the form of the seller's own ids. Choose another.`,
    );
  const id = chosenId(buyer.advertiser.id, name);
  if (await writeBuy(tx, buyFrom(agent, buyer, id, fixture), 0, [])) return false;
  if (sameJson((await selectStoredBuy(tx, id))?.terms.fixture, fixture)) return true;
  throw new ScenarioError('INVALID_PARAMS', `Media buy ${name} was seeded with a different fixture.`);
}
