import { z } from 'zod';

const MESSAGE = 'must be digits in quotes, such as "1234"';

/** Text, as in the synced inventory and in an advertiser's `adServerId`. */
export const vendorId = z
  .string({ error: ({ input }) => (input === undefined ? 'is required' : MESSAGE) })
  .max(10)
  .regex(/^[1-9]\d*$/, MESSAGE);
