import { z } from 'zod';
import type { Agent } from '../../agent.ts';
import type { Body } from '../../model/json.ts';
import { A2aError } from '../../model/wire/a2a.ts';
import type { Dialect } from '../../model/wire/a2a.ts';
import type { Caller } from '../auth/admit.ts';
import { RPC } from '../http/json-rpc.ts';
import { fieldOf } from '../limits.ts';

export interface A2aCall {
  agent: Agent;
  caller: Caller;
  dialect: Dialect;
  /** The caller activated AdCP's profile of A2A. */
  profiled: boolean;
  params: Body;
}

/** Text that may be stored. */
export const text = (longest: number): z.ZodString =>
  z
    .string()
    .max(longest)
    .refine(
      (value) => value.isWellFormed() && !value.includes('\0'),
      'must not hold NUL or half of a surrogate pair',
    );

export function readParams<T>(schema: z.ZodType<T>, params: unknown): T {
  const { data, error } = schema.safeParse(params);
  if (!error) return data;
  const { path, message } = error.issues[0]!;
  throw new A2aError(RPC.params, `${fieldOf(path as string[]) || 'params'}: ${message}`);
}
