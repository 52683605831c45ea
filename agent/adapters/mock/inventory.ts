import type { MockProduct } from '../../../crds/adapters/mock.ts';
import type { AdServer } from '../../model/ad-server/contract.ts';
import type { Targeting } from '../../model/ad-server/records.ts';
import { DAY_MS } from '../../model/calendar.ts';
import { suggestDisplayProduct } from '../suggestion.ts';

const SECTIONS = { Home: 800_000, News: 600_000, Sports: 400_000, Weather: 200_000 };
const POSITIONS = { Leaderboard: [728, 90], Rectangle: [300, 250], Mobile: [320, 50] } as const;

const SLOTS = Object.entries(SECTIONS).flatMap(([section, dailyImpressions]) =>
  Object.entries(POSITIONS).map(([position, [width, height]]) => ({
    dailyImpressions,
    item: {
      kind: 'slot',
      id: `${section}-${position}`.toLowerCase(),
      name: `${section} ${position.toLowerCase()}`,
      path: `${section} / ${position}`,
      sizes: [{ width, height }],
    },
  })),
);

/** A sandbox brings another adapter's settings, which name no slot. */
const slotIdsOf = (settings: unknown): string[] => (settings as MockProduct | undefined)?.slotIds ?? [];

/** Each kind of targeting halves the audience. */
const shareOf = (targeting: Targeting): number => 0.5 ** Object.values(targeting).filter(Boolean).length;

export const simulatedInventory: Partial<AdServer> = {
  async *discoverInventory() {
    yield SLOTS.map(({ item }) => item);
  },
  inventoryOf: (settings) => slotIdsOf(settings).map((id) => ({ kind: 'slot', id })),
  suggestProduct: (item) => suggestDisplayProduct(item, { slotIds: [item.id] }),
  async forecast(_, { settings, targeting, range }) {
    const ids = slotIdsOf(settings);
    const slots = SLOTS.filter(({ item }) => ids.length === 0 || ids.includes(item.id));
    const daily = slots.reduce((total, slot) => total + slot.dailyImpressions, 0);
    const days = Math.max(0, (Date.parse(range.to) - Date.parse(range.from)) / DAY_MS + 1);
    return { availableImpressions: Math.floor(daily * days * shareOf(targeting)) };
  },
};
