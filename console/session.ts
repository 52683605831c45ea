import { createContext, use } from 'react';
import type { Role, SessionView } from '../agent/admin/types.ts';

type Session = Required<SessionView>;

export const SessionContext = createContext<Session | undefined>(undefined);

export const useSession = (): Session => use(SessionContext) as Session;

/** Only decides what is offered. The server decides what is allowed. */
export function useMay(needed: Exclude<Role, 'Viewer'>): boolean {
  const { role } = useSession().user;
  return role === 'Admin' || role === needed;
}
