import type { AdServerProbe, HeldLine } from '../../agent/adapters/suite/index.ts';
import type { HandOff } from '../../agent/model/ad-server/records.ts';

/** A person who enters what each task says, and nothing else, into an ad server of their own. */
export function adOperations(creativesOf: (line: any) => string[]) {
  const orders = new Map<string, string>();
  const lines = new Map<string, any>();
  const tasks: HandOff['handOff'][] = [];
  const lineOf = (id: string): HeldLine => {
    const line = lines.get(id);
    const creativeIds = creativesOf(line);
    const serving = line.status.toLowerCase() === 'active' && creativeIds.length > 0;
    return { id, serving, goal: line.goal, endTime: line.end, creativeIds };
  };
  const probe: AdServerProbe = {
    holdings(buyId) {
      const orderIds = [...orders].filter(([, name]) => name.includes(buyId)).map(([id]) => id);
      return {
        orderIds,
        lines: [...lines.keys()].filter((id) => orderIds.includes(lines.get(id).orderId)).map(lineOf),
      };
    },
    line: lineOf,
    writes: () => tasks.length,
    disown: (buyId) => probe.holdings(buyId).orderIds.forEach((id) => orders.set(id, 'Booked elsewhere')),
  };
  const person = (task: HandOff['handOff']) => {
    tasks.push(task);
    const { order, campaign = order, lines: entries, flights = entries } = task.details as any;
    const orderId = campaign.adServerId ?? `order-${orders.size + 1}`;
    if (!campaign.adServerId) orders.set(orderId, campaign.name);
    const packages: Record<string, string> = {};
    for (const entry of flights) {
      if (entry.action === 'create')
        lines.set((packages[entry.packageId] = `line-${lines.size + 1}`), { ...entry, orderId });
      else for (const field of entry.changed) lines.get(entry.adServerId)[field] = entry[field];
    }
    return task.needsIds ? { orderId, packages } : undefined;
  };
  return { probe, person, tasks };
}
