import type { Response } from 'express';
import { z } from 'zod';
import type { Role } from '../../../crds/tenant/console.ts';
import type { Agent } from '../../agent.ts';
import type { Transaction } from '../../store/database.ts';
import type { Staff } from '../auth/staff.ts';

export interface AdminCall extends Staff {
  agent: Agent;
  /** For a route that answers with something other than JSON. */
  response: Response;
  /** Records a change of the caller's, in that change's transaction. */
  record(this: void, tx: Transaction, operation: string, details: Record<string, unknown>): Promise<void>;
}

export interface Route<Input extends z.ZodType = z.ZodType, Output = unknown> {
  /** The least role that may call it. */
  role: Role;
  /** The path's parameters together with the query or the body. */
  input: Input;
  run(call: AdminCall, input: z.output<Input>): Promise<Output>;
}

export function route<Shape extends z.ZodRawShape, Output>(
  role: Role,
  shape: Shape,
  run: (call: AdminCall, input: z.output<z.ZodObject<Shape, z.core.$strict>>) => Promise<Output>,
): Route<z.ZodObject<Shape, z.core.$strict>, Output> {
  return { role, input: z.strictObject(shape), run };
}
