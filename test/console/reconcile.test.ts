import { expect, test } from 'vitest';
import {
  backedUpBuy,
  NEWCOMER,
  newcomersOrder,
  restorableTenant,
  showing,
  VENDORS,
} from '../reconcile/restore.ts';
import { write } from '../support/buyer.ts';
import { accessibilityFaults, fill, press, shows, signedIn } from './browser.ts';

test('[reconcile.console] after a restore, staff adopt an order with its operator, and stop the rest', async () => {
  await using vendor = await VENDORS.Kevel!();
  await using tenant = await restorableTenant(vendor);
  const { media_buy_id } = await backedUpBuy(tenant);
  await tenant.call('update_media_buy', write({ media_buy_id, new_packages: [showing()] }));
  const lost = await tenant.call('create_media_buy', newcomersOrder({ po_number: '<b>PO 7</b>' }));
  await tenant.restore();

  const page = await signedIn(tenant.seller.url, '/reconcile');
  await press(page, 'Compare now');
  await shows(page, '2 compared');
  await shows(page, '<b>PO 7</b>');
  expect(await accessibilityFaults(page)).toEqual([]);

  await page
    .getByRole('row', { name: /Unknown order/ })
    .getByRole('button', { name: 'Adopt' })
    .click();
  const operator = "The account's operator, such as agency.example";
  const adopt = () => page.getByRole('dialog').getByRole('button', { name: 'Adopt' }).click();
  await fill(page, operator, 'wrong.example');
  await adopt();
  await shows(page, 'do not name the account');
  expect(await accessibilityFaults(page)).toEqual([]);
  await fill(page, operator, NEWCOMER.operator);
  await adopt();
  await shows(page, 'Adopted.');
  expect(await tenant.read(lost.media_buy_id, NEWCOMER)).toMatchObject({ status: 'active' });

  await shows(page, 'Unknown creative');
  await press(page, 'Stop all');
  await page.getByRole('dialog').getByRole('button', { name: 'Stop all' }).click();
  await shows(page, 'The ad server and the books agree');
  expect(vendor.lines(media_buy_id)).toMatchObject([{ serving: true }, { serving: false }]);
});
