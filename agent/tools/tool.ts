import type { Agent } from '../agent.ts';
import type { JobKind } from '../jobs/job.ts';
import type { Buyer } from '../sales/buyer.ts';
import type { AdcpVersion, TaskOrigin } from '../sales/tasks/task.ts';
import type { Transaction } from '../store/database.ts';

export type Body = Record<string, unknown>;

/** A tool's answer when a task will give it: the result if that comes quickly, and otherwise the task's id. */
export class TaskAnswer {
  readonly taskId: string;

  constructor(taskId: string) {
    this.taskId = taskId;
  }
}

/** Without `status`, `context` and `adcp_version`, which dispatch adds. `undefined` fields are left out. */
export type Answer = Body | TaskAnswer;

export interface Call {
  agent: Agent;
  buyer: Buyer;
  version: AdcpVersion;
  /** For a task that this call begins. */
  origin: TaskOrigin;
  /** Makes a write and stores its answer under the idempotency key, in one transaction. Return what it returns. */
  commit(this: void, work: (tx: Transaction) => Promise<Answer>): Promise<Answer>;
  /** For a write whose answer is known only later. A retry may run it again, so it must be safe to repeat. */
  begin<T>(this: void, work: (tx: Transaction) => Promise<T>): Promise<T>;
}

export interface Tool<Request = never> {
  name: string;
  /** For a language model: what it does, and when to call it. */
  description: string;
  writes: boolean;
  /** For a tool that the pinned AdCP schemas lack. */
  requestSchema?: Record<string, unknown>;
  /** Hidden from, and refused to, buyers for whom this is false. */
  offeredTo?(agent: Agent, buyer: Buyer): boolean;
  /** A buyer to whom it is not offered still reaches `run`, because the spec prescribes the refusal. */
  refusesItself?: boolean;
  /** It leaves no mark outside its one `commit`, which finds a used key, so the key need not be read first. */
  actsOnlyOnCommit?(buyer: Buyer): boolean;
  /** The tool resolves `account` itself, or takes none. */
  ignoresAccount?: boolean;
  /** The request has passed its JSON Schema. */
  run(call: Call, request: Request): Promise<Answer>;
}

/** A comply_test_controller scenario. It only ever runs for a sandbox buyer, and returns the success fields. */
export interface Scenario<Params = never> {
  name: string;
  /** The JSON Schema of `params`. */
  params: Record<string, unknown>;
  run(agent: Agent, buyer: Buyer, params: Params): Promise<Body>;
}

/** Refuses a scenario, with one of the test controller's own codes. */
export class ScenarioError extends Error {
  override readonly name = 'ScenarioError';
  readonly code: 'INVALID_TRANSITION' | 'INVALID_STATE' | 'NOT_FOUND' | 'INVALID_PARAMS' | 'FORBIDDEN';
  readonly currentState?: string;

  constructor(code: ScenarioError['code'], message: string, currentState?: string) {
    super(message);
    this.code = code;
    this.currentState = currentState;
  }
}

/** What one part of the agent offers. */
export interface Feature {
  tools: Tool[];
  scenarios?: Scenario[];
  jobs?: JobKind[];
  /** Merged, deeply, into the answer of get_adcp_capabilities. */
  capabilities?(agent: Agent, buyer: Buyer): Body | Promise<Body>;
}
