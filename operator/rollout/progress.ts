import { isAdmitted, isBehind } from './members.ts';
import type { FleetMember } from './members.ts';
import type { RolloutState } from './state.ts';

export type Place = 'updated' | 'moving' | 'waiting' | 'pinned';

function placeOf(member: FleetMember, state: RolloutState): Place {
  if (isBehind(member, state)) return isAdmitted(member.key, state) ? 'moving' : 'waiting';
  return member.pinned ? 'pinned' : 'updated';
}

export function progressOf(state: RolloutState, members: FleetMember[]): Record<Place, number> {
  const counts = { updated: 0, moving: 0, waiting: 0, pinned: 0 };
  for (const member of members) counts[placeOf(member, state)]++;
  return counts;
}
