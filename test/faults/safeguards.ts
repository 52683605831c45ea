import { join } from 'node:path';

const patched = (file: string, from: string, to: string) => [
  `--import=${join(import.meta.dirname, 'patch.ts')}?${new URLSearchParams({ file, from, to }).toString()}`,
  join(import.meta.dirname, '../../cli/main.ts'),
];

/** Node's arguments for an agent, run from source, with one safeguard cut out. */
export const SAFEGUARDS = {
  'idempotency-keys': patched('agent/protocol/idempotency.ts', "typeof key !== 'string'", 'true'),
  'look-before-create': patched('agent/adapters/kevel/campaigns.ts', 'isMarked(Name, buy.id)', 'false'),
};
