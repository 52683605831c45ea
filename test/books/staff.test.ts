import { describe, expect, test } from 'vitest';
import { selectApprovals } from '../../agent/store/approvals.ts';
import type { startBroadstreet } from '../ad-servers/broadstreet/fake.ts';
import { decide, finished, readBack, update, updatePackage, waiting } from '../buys/buying.ts';
import { adminAt } from '../support/admin.ts';
import { startTestAgent } from '../support/agent.ts';
import type { TestAgent } from '../support/agent.ts';
import { displayPackage, write } from '../support/buyer.ts';
import { at, controlTheClock, goTo, productOn, publisherOn, running, tag, VENDOR_NAMES } from './rig.ts';

controlTheClock();

const impatient = { timing: { answerWithinMs: 50 } };

const startManual = () =>
  startTestAgent({
    adapterConfig: { manual: {} },
    tenant: { products: [productOn({ placements: ['Front'] })] },
  });

async function bookByHand(seller: TestAgent) {
  const booking = await seller.call('create_media_buy', running());
  const [packageId] = (await waiting(seller)).details.packageIds as string[];
  await decide(seller, 'approve', { ids: { orderId: '1', packages: { [packageId!]: '2' } } });
  return (await finished(seller, booking)).result;
}

describe.for(VENDOR_NAMES)('on %s', (name) => {
  test.for([1, 2])(
    "[books.staff-stop-stands] a pause made there on one of %i survives the buyer's edits",
    async (count) => {
      await using rig = await publisherOn(name);
      const buy = await rig.book(Array.from({ length: count }, () => ({})));
      const [line] = buy.lines;
      goTo(1);
      rig.pause(line);
      await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 5100 }));
      await rig.seller.call('update_media_buy', update(buy, { paused: true }));
      for (const resume of [update(buy, { paused: false }), updatePackage(buy, { paused: false })])
        await rig.seller
          .call('update_media_buy', resume)
          .catch((error) => expect(error.message).toContain('ACTION_NOT_ALLOWED'));
      expect(rig.line(line)).toMatchObject({ serving: false, goal: 510_000 });
      await rig.staff().call(`POST /media-buys/${buy.media_buy_id}/resume`);
      expect(rig.line(line).serving).toBe(true);
    },
  );

  test('[books.staff-stop-stands] a pause made there while the report for a change is read survives the change', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book();
    goTo(1);
    rig.fake.faultFor = ({ path }) => {
      if (/:run|report\/queue|records/.test(path)) rig.pause(buy.lines[0]);
      return undefined;
    };
    await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 4000 }));
    expect(rig.line(buy.lines[0])).toMatchObject({ serving: false, goal: 400_000 });
    expect((await readBack(rig.seller, buy)).status).toBe('paused');
  });

  test('[books.staff-stop-stands] a creative that staff switched off there stays off, and a new one serves', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{}, { creatives: undefined }]);
    goTo(1);
    rig.switchOffCreatives();
    await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 5100 }));
    const assignments = [{ creative_id: 'tag', package_id: buy.packages[1].package_id }];
    await rig.seller.call('sync_creatives', write({ creatives: [tag()], assignments }));
    expect(buy.lines.map((line: string) => rig.line(line).serving)).toEqual([false, true]);
  });

  test('[books.stop-waits-for-nothing] a pause overtakes a swap of creatives that keeps failing, which follows it', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book();
    goTo(1);
    await rig.restart({ timing: { ...impatient.timing, retryMs: 600_000 } });
    rig.fake.faultFor = ({ path }) => (rig.isAssociation(path) ? 'failBefore' : undefined);
    const swap = await rig.seller.call(
      'update_media_buy',
      updatePackage(buy, { creatives: [tag('next', '<p>Winter</p>')] }),
    );
    await expect.poll(() => rig.fake.requests.some(({ fault }) => fault)).toBe(true);
    await rig.staff().call(`POST /media-buys/${buy.media_buy_id}/pause`);
    await expect.poll(async () => (await readBack(rig.seller, buy)).status).toBe('paused');
    expect(rig.line(buy.lines[0]).serving).toBe(false);
    rig.fake.faultFor = undefined;
    await rig.seller.database.query(
      `UPDATE jobs SET run_at = now() WHERE kind = 'change-buy' AND lease IS NULL`,
    );
    expect((await finished(rig.seller, swap)).result.media_buy_status).toBe('paused');
    expect(rig.line(buy.lines[0]).serving).toBe(false);
  });

  test('[books.stop-waits-for-nothing] a pause breaks off a change that hangs', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book();
    goTo(1);
    await rig.restart(impatient);
    rig.fake.faultFor = ({ path }) => (rig.isAssociation(path) ? 'hangBefore' : undefined);
    await rig.seller.call('update_media_buy', update(buy, { end_time: at(40) }));
    await expect.poll(() => rig.fake.requests.some(({ fault }) => fault)).toBe(true);
    await rig.seller.call('update_media_buy', update(buy, { canceled: true }));
    await expect.poll(async () => (await readBack(rig.seller, buy)).status).toBe('canceled');
    expect(rig.line(buy.lines[0]).serving).toBe(false);
  });

  test('[books.dates-adopted] a flight that staff extend just before its end stays active, and can be paused', async () => {
    await using rig = await publisherOn(name);
    const [kept, ended] = [await rig.book(), await rig.book()];
    goTo(29.99);
    rig.setDates(kept.lines[0], kept.start_time, at(45));
    goTo(30.01);
    expect((await rig.seller.call('get_media_buys')).media_buys).toMatchObject([
      { media_buy_id: kept.media_buy_id, end_time: at(45) },
    ]);
    expect((await readBack(rig.seller, ended)).status).toBe('completed');
    await rig.seller.call('update_media_buy', update(kept, { paused: true }));
    expect(rig.line(kept.lines[0]).serving).toBe(false);
  });

  test('[books.dates-adopted] both dates are taken in before a change, which does not move them back', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{}], { start_time: at(5), end_time: at(10) });
    rig.setDates(buy.lines[0], at(12), at(20));
    expect(await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 5100 }))).toMatchObject({
      start_time: at(12),
      end_time: at(20),
    });
    expect(rig.line(buy.lines[0]).endTime).toBe(at(20));
  });

  test('[books.dates-adopted] a later start is adopted even when it is first seen after it has passed', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{}], { start_time: at(2) });
    rig.setDates(buy.lines[0], at(4), at(30));
    goTo(6);
    const changed = await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 5100 }));
    expect(changed.start_time).toBe(at(4));
  });

  test('[books.stop-waits-for-nothing] a cancel after the end overtakes an extension that is still being tried', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book();
    goTo(29.99);
    await rig.restart({ timing: { ...impatient.timing, retryMs: 600_000 } });
    rig.fake.faultFor = () => 'failBefore';
    const extension = await rig.seller.call('update_media_buy', update(buy, { end_time: at(40) }));
    const waits = `SELECT FROM jobs WHERE kind = 'change-buy' AND lease IS NULL AND run_at > now()`;
    await expect.poll(() => rig.seller.database.query(waits)).toHaveLength(1);
    goTo(30.01);
    rig.fake.faultFor = undefined;
    await rig.staff().call(`POST /media-buys/${buy.media_buy_id}/cancel`, { reason: 'Unpaid' });
    await expect.poll(async () => (await readBack(rig.seller, buy)).status).toBe('canceled');
    await rig.seller.database.query(
      `UPDATE jobs SET run_at = now() WHERE kind = 'change-buy' AND lease IS NULL`,
    );
    expect((await finished(rig.seller, extension)).status).not.toBe('completed');
    expect(rig.line(buy.lines[0]).serving).toBe(false);
  });

  test('[books.dates-adopted] a flat rate that staff extend there keeps its budget', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{ pricing_option_id: 'flat', budget: 6000 }], { start_time: at(1) });
    rig.setDates(buy.lines[0], at(1), at(40));
    await rig.seller.call('update_media_buy', update(buy, { end_time: at(39) }));
    expect((await readBack(rig.seller, buy)).total_budget).toBe(6000);
  });

  test('[books.staff-stop-stands] a person decides whether a package that staff ended there runs again', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{}, {}]);
    goTo(5);
    rig.setDates(buy.lines[0], buy.start_time, at(4));
    const task = await rig.seller.call('update_media_buy', updatePackage(buy, { end_time: at(10) }));
    expect([task.status, rig.line(buy.lines[0]).endTime]).toEqual(['submitted', at(4)]);
    await decide(rig.seller, 'approve');
    await finished(rig.seller, task);
    await rig.seller.call('update_media_buy', updatePackage(buy, { end_time: at(12) }));
    expect(rig.line(buy.lines[0])).toMatchObject({ serving: true, endTime: at(12) });
  });

  test('[books.staff-stop-stands] a person decides whether a package that staff paused is replaced by its like', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book([{}, {}]);
    goTo(1);
    rig.pause(buy.lines[0]);
    const swap = { ...updatePackage(buy, { canceled: true }), new_packages: [displayPackage()] };
    expect((await rig.seller.call('update_media_buy', swap)).status).toBe('submitted');
  });

  test('[books.finished-stays-finished] a finished buy that is extended there is stopped again', async () => {
    await using rig = await publisherOn(name);
    const buy = await rig.book();
    goTo(30.1);
    expect((await readBack(rig.seller, buy)).status).toBe('completed');
    rig.setDates(buy.lines[0], buy.start_time, at(45));
    expect(rig.line(buy.lines[0]).serving).toBe(true);
    await rig.seller.database.query(`UPDATE jobs SET run_at = now() WHERE kind = 'sweep-drift'`);
    await expect.poll(() => rig.line(buy.lines[0]).serving).toBe(false);
    expect((await readBack(rig.seller, buy)).status).toBe('completed');
  });
});

test('[books.staff-stop-stands] an archived Kevel flight stays stopped through an edit, until staff resume it', async () => {
  await using rig = await publisherOn('kevel');
  const buy = await rig.book();
  const [line] = buy.lines;
  Object.assign((rig.fake as any).account.find('flight', line), { IsActive: false, IsArchived: true });
  await rig.seller.call('update_media_buy', updatePackage(buy, { budget: 5100 }));
  expect((await rig.seller.refusal('update_media_buy', update(buy, { paused: false }))).code).toBe(
    'ACTION_NOT_ALLOWED',
  );
  expect(rig.line(line).serving).toBe(false);
  await rig.staff().call(`POST /media-buys/${buy.media_buy_id}/resume`);
  expect(rig.line(line).serving).toBe(true);
});

test('[books.stop-waits-for-nothing] a resume that a pause overtook is withdrawn', async () => {
  await using rig = await publisherOn('kevel');
  const buy = await rig.book([{}], { paused: true });
  await rig.restart({ timing: { ...impatient.timing, retryMs: 600_000 } });
  rig.fake.faultFor = ({ path }) => (rig.isAssociation(path) ? 'failBefore' : undefined);
  const resume = await rig.seller.call('update_media_buy', update(buy, { paused: false }));
  await expect.poll(() => rig.fake.requests.some(({ fault }) => fault)).toBe(true);
  await rig.seller.call('update_media_buy', update(buy, { paused: true }));
  await expect
    .poll(() => rig.seller.database.query(`SELECT FROM jobs WHERE kind = 'change-buy'`))
    .toHaveLength(1);
  expect(rig.line(buy.lines[0]).serving).toBe(false);
  rig.fake.faultFor = undefined;
  await rig.seller.database.query(
    `UPDATE jobs SET run_at = now() WHERE kind = 'change-buy' AND lease IS NULL`,
  );
  expect((await finished(rig.seller, resume)).error.code).toBe('CONFLICT');
  expect([rig.line(buy.lines[0]).serving, (await readBack(rig.seller, buy)).status]).toEqual([
    false,
    'paused',
  ]);
});

test('[books.stop-waits-for-nothing] a pause goes ahead of a hand-off, which is then asked for again with the pause in it', async () => {
  await using seller = await startManual();
  const buy = await bookByHand(seller);
  const raise = await seller.call('update_media_buy', updatePackage(buy, { budget: 6000 }));
  const stale = await waiting(seller);
  const pause = await seller.call('update_media_buy', update(buy, { paused: true }));
  const lines = async () =>
    (await selectApprovals(seller.agent.db, { status: 'waiting' }, 9)).flatMap(
      ({ details }: any) => details.details.lines,
    );
  await expect.poll(lines).toMatchObject([{ changed: ['status'], status: 'paused', budget: '5000 USD' }]);
  expect((await adminAt(seller.url).refusal(`POST /approvals/${stale.id}/approve`, {})).status).toBe(409);
  await decide(seller, 'approve');
  await finished(seller, pause);
  await expect.poll(lines).toMatchObject([{ status: 'paused', budget: '6000 USD' }]);
  await decide(seller, 'approve');
  expect((await finished(seller, raise)).result).toMatchObject({
    total_budget: 6000,
    media_buy_status: 'paused',
  });
});

test('[books.spent-money-stays] a cut that waits for a hand-off is judged again when delivery is entered', async () => {
  await using seller = await startManual();
  const buy = await bookByHand(seller);
  goTo(3);
  const cut = await seller.call('update_media_buy', updatePackage(buy, { budget: 1000 }));
  await waiting(seller);
  const rows = [
    { packageId: buy.packages[0].package_id, day: '2031-06-02', impressions: 400_000, spend: 4000 },
  ];
  await adminAt(seller.url).send(`PUT /media-buys/${buy.media_buy_id}/delivery`, { rows });
  expect((await finished(seller, cut)).error.code).toBe('BUDGET_TOO_LOW');
  expect(await selectApprovals(seller.agent.db, { status: 'waiting' }, 1)).toEqual([]);
});

test('[books.tried-for-an-hour] a booking that is throttled is tried for an hour, however many attempts that takes', async () => {
  await using rig = await publisherOn('kevel', impatient);
  rig.fake.faultFor = ({ method, path }) =>
    method === 'POST' && path === '/v1/campaign' ? 'throttle' : undefined;
  const task = await rig.seller.call('create_media_buy', running([displayPackage({ creatives: undefined })]));
  const attempts = async () =>
    (await rig.seller.database.query(`SELECT attempts FROM jobs WHERE kind = 'change-buy'`))[0]?.attempts;
  await expect.poll(attempts).toBeGreaterThan(25);
  goTo(1.01 / 24);
  expect((await finished(rig.seller, task)).error.code).toBe('SERVICE_UNAVAILABLE');
});

test('[books.staff-stop-stands] Broadstreet, which can hide a pause, is told to resume only what we paused', async () => {
  await using rig = await publisherOn('broadstreet');
  const buy = await rig.book([{}], { start_time: at(2) });
  for (const change of [{ budget: 5100 }, { paused: true }, { paused: false }])
    await rig.seller.call('update_media_buy', updatePackage(buy, change));
  const puts = rig.fake.requests.filter(
    ({ method, path }) => method === 'PUT' && path.includes('/campaigns/'),
  );
  expect(puts.map(({ body }: any) => body.paused).slice(-3)).toEqual([undefined, true, false]);
});

test('[books.tried-for-an-hour] a failing change is not given up for a creative that was approved behind it, but is for one that must come off', async () => {
  await using rig = await publisherOn('kevel', {
    ...impatient,
    tenant: { approvals: { creatives: 'Manual' } },
  });
  const setStatus = (id: string, status: string) =>
    rig.staff().call('POST /creatives/status', { advertiserId: 'acme', id, status, reason: 'Reviewed.' });
  const jobs = () =>
    rig.seller.database.query(`SELECT attempts FROM jobs WHERE kind = 'change-buy' ORDER BY id`);
  const booking = await rig.seller.call(
    'create_media_buy',
    running([{ creatives: [tag('first'), tag('second')] }]),
  );
  const buy = booking.task_id ? (await finished(rig.seller, booking)).result : booking;
  await setStatus('first', 'approved');
  await expect.poll(jobs).toEqual([]);

  rig.fake.faultFor = ({ method }) => (method === 'PUT' ? 'throttle' : undefined);
  const task = await rig.seller.call('update_media_buy', update(buy, { end_time: at(40) }));
  await setStatus('second', 'approved');
  const [{ attempts }] = await jobs();
  await expect.poll(async () => (await jobs())[0].attempts).toBeGreaterThan(attempts + 8);
  expect((await rig.seller.call('get_task_status', { task_id: task.task_id })).completed_at).toBeUndefined();

  await setStatus('first', 'suspended');
  expect((await finished(rig.seller, task)).error.code).toBe('SERVICE_UNAVAILABLE');
});

test('[books.whole-coins] a goal that staff set on the ad server becomes a budget in whole cents', async () => {
  await using rig = await publisherOn('broadstreet');
  const buy = await rig.book([{ pricing_option_id: 'auction', bid_price: 12.5 }]);
  const { network } = rig.fake as Awaited<ReturnType<typeof startBroadstreet>>;
  network.campaign(buy.lines[0]).max_impression_count = 600_001;
  const changed = await rig.seller.call('update_media_buy', update(buy, { end_time: at(40) }));
  expect(changed.total_budget).toBe(7500.02);
});
