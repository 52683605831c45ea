import { afterAll, expect, test } from 'vitest';
import { activeOrder, decide, finished, readBack, update, updatePackage } from '../buys/buying.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import { ACCOUNT, displayPackage, inDays, order } from '../support/buyer.ts';
import { EXAMPLE_PRODUCTS } from '../support/tenant.ts';

const [display] = EXAMPLE_PRODUCTS;
const flat = { id: 'flat', model: 'flat_rate', currency: 'USD', fixedPrice: 5000 };
const seller = await startTestAgent({
  tenant: {
    approvals: { mediaBuys: 'Manual', creatives: 'Automatic' },
    products: [
      { ...display, pricing: [...display.pricing, flat] },
      {
        ...display,
        id: 'no-raises',
        allowedActions: [{ action: 'reallocate_budget' }, { action: 'remove_packages' }],
      },
    ],
  },
});
afterAll(() => seller.close());

async function approved(request: object) {
  const task = await seller.call('create_media_buy', request);
  await decide(seller, 'approve');
  return (await finished(seller, task)).result;
}

const twoPackages = (pkg: object = {}) => ({ packages: [displayPackage(pkg), displayPackage(pkg)] });

/** The total stays the same, but whatever the first package has spent is owed as well. */
const cancelAndRaise = (buy: any) => [
  { package_id: buy.packages[0].package_id, canceled: true },
  { package_id: buy.packages[1].package_id, budget: 10_000 },
];

test('[guards.cancel-funds-nothing] a raise waits for a person though a package is canceled beside it', async () => {
  const buy = await approved(order(twoPackages()));
  const [first, second] = buy.packages.map(({ package_id }: any) => package_id);
  const moved = [
    { package_id: first, budget: 4000 },
    { package_id: second, budget: 6000 },
  ];
  expect((await seller.call('update_media_buy', update(buy, { packages: moved }))).status).toBe('completed');
  const answer = await seller.call('update_media_buy', update(buy, { packages: cancelAndRaise(buy) }));
  expect(answer.status).toBe('submitted');
  await decide(seller, 'reject', { reason: 'No.' });
  expect((await readBack(seller, buy)).packages).toMatchObject([{ budget: 4000 }, { budget: 6000 }]);
});

test('[guards.cancel-funds-nothing] nor does it pass for a reallocation', async () => {
  const buy = await approved(order(twoPackages({ product_id: 'no-raises' })));
  expect(
    await seller.refusal('update_media_buy', update(buy, { packages: cancelAndRaise(buy) })),
  ).toMatchObject({ code: 'ACTION_NOT_ALLOWED', details: { attempted_action: 'increase_budget' } });
});

test('[guards.suspended-spends-nothing] a suspended account cannot swap, raise or resume packages', async () => {
  const account = { ...ACCOUNT, operator: 'late-payer.example' };
  const buy = await approved(order({ account, ...twoPackages({ paused: true }) }));
  const { account_id } = (await readBack(seller, buy)).account;
  await adminAt(seller.url).call(`PATCH /advertisers/acme/accounts/${account_id}`, { status: 'suspended' });
  const [cancel, raise] = cancelAndRaise(buy);
  for (const changes of [
    { packages: [cancel, raise] },
    { packages: [cancel], new_packages: [displayPackage()] },
    { packages: [{ package_id: raise!.package_id, paused: false }] },
  ]) {
    const { code } = await seller.refusal('update_media_buy', update(buy, { account, ...changes }));
    expect(code).toBe('ACCOUNT_SUSPENDED');
  }
  const stopped = await seller.call('update_media_buy', update(buy, { account, packages: [cancel] }));
  expect(stopped.total_budget).toBe(5000);
});

test('[guards.flat-rate-flight] a flat rate runs longer only when a person agrees', async () => {
  const buy = await approved(activeOrder({ end_time: inDays(2) }, { pricing_option_id: 'flat' }));
  const shorter = await seller.call('update_media_buy', updatePackage(buy, { end_time: inDays(1) }));
  expect(shorter.status).toBe('completed');
  const end_time = inDays(365);
  const longer = await seller.call('update_media_buy', { ...updatePackage(buy, { end_time }), end_time });
  expect(longer.status).toBe('submitted');
  await decide(seller, 'approve');
  expect((await finished(seller, longer)).result.end_time).toBe(end_time);
});
