import { displayProduct } from '../ad-servers/display-product.ts';
import { CPM } from './ad-server.ts';

const BUDGET = 1000;
const PLACES = 8;
const [FIRST, LAST] = [41, 60];

const dayOfLaterMonth = (day: number) => {
  const today = new Date();
  return new Date(Date.UTC(today.getUTCFullYear(), today.getUTCMonth() + 2, day)).toISOString();
};

/** A product with room for eight buys, which twenty buyers want at once, just as PostgreSQL restarts. */
export const SCARCE = {
  product: (adServer: object) => ({
    ...displayProduct(adServer),
    id: 'scarce',
    capacity: { impressions: (PLACES * BUDGET * 1000) / CPM, per: 'Month' },
  }),
  package: { product_id: 'scarce', budget: BUDGET },
  flight: { start_time: dayOfLaterMonth(10), end_time: dayOfLaterMonth(20) },
  isWantedBy: (number: number) => number >= FIRST && number <= LAST,
  soldOf: (buys: number) => Math.max(0, Math.min(PLACES, buys - FIRST + 1)),
};
