import { createHash } from 'node:crypto';
import {
  countPendingEntries,
  inSnapshot,
  selectHead,
  selectLinks,
  selectPrunedPlace,
} from '../store/audit-chain.ts';
import type { ChainPlace, Link } from '../store/audit-chain.ts';
import type { Database } from '../store/database.ts';

export interface ChainVerdict {
  /** The first thing that is wrong. Left out: the chain is whole. */
  fault?: string;
  checked: number;
  /** Entries that retention removed from the start. */
  pruned: number;
  /** Entries that are committed and will join the chain in a moment. */
  pending: number;
  /** The last entry that was found sound. */
  head: ChainPlace;
}

const BATCH = 5000;
const BEGINNING: ChainPlace = { seq: 0, hash: '' };

function faultOf(previous: ChainPlace, { seq, hash, body }: Link): string | undefined {
  if (seq > previous.seq + 1) return `Entries ${previous.seq + 1} to ${seq - 1} are missing.`;
  if (seq <= previous.seq) return `Entry ${seq} lies before the start of the chain.`;
  const expected = createHash('sha256').update(previous.hash, 'hex').update(body).digest('hex');
  return hash === expected ? undefined : `Entry ${seq} does not match its hash: it was changed.`;
}

async function* linksOf(db: Database): AsyncGenerator<Link> {
  let batch: Link[] = [];
  do yield* (batch = await selectLinks(db, batch.at(-1)?.seq, BATCH));
  while (batch.length === BATCH);
}

/** Hashes the whole chain again. `anchor` is a head noted earlier, elsewhere: it catches a chain that was rewritten whole. */
export function verifyChain(db: Database, anchor?: ChainPlace): Promise<ChainVerdict> {
  return inSnapshot(db, async (tx) => {
    const start = (await selectPrunedPlace(tx)) ?? BEGINNING;
    const pending = await countPendingEntries(tx);
    let head = start;
    const verdict = (fault?: string): ChainVerdict => {
      return { fault, checked: head.seq - start.seq, pruned: start.seq, pending, head };
    };
    let anchorHash = anchor?.seq === start.seq ? start.hash : undefined;
    for await (const link of linksOf(tx)) {
      const fault = faultOf(head, link);
      if (fault) return verdict(fault);
      head = { seq: link.seq, hash: link.hash };
      if (link.seq === anchor?.seq) anchorHash = link.hash;
    }
    const recorded = await selectHead(tx);
    if (recorded?.seq !== head.seq || recorded.hash !== head.hash)
      return verdict(
        `The chain ends at entry ${head.seq}, which is not its recorded end (${recorded?.seq}).`,
      );
    if (anchor && anchor.seq < start.seq)
      return verdict(`Entry ${anchor.seq} has been pruned, so it cannot be compared. Give a later anchor.`);
    if (anchor && anchorHash !== anchor.hash)
      return verdict(`Entry ${anchor.seq} is not the one that was noted: the chain was cut or rewritten.`);
    return verdict();
  });
}
