import type { Agent } from '../agent.ts';
import type { JobKind } from '../jobs/job.ts';
import type { Buyer } from '../model/buyer.ts';
import type { Body } from '../model/json.ts';
import type { AdcpVersion, TaskOrigin } from '../model/task.ts';
import type { Listing } from '../sales/catalogue/listing.ts';
import type { Transaction } from '../store/database.ts';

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

declare module '../agent.ts' {
  interface Agent {
    /** By name. */
    tools: Map<string, Tool>;
  }
  interface Sandbox {
    /** An answer that takes the place of this call's own. */
    answerFor(call: Call, tool: string): Promise<Answer | undefined>;
    /** What is to be said of a page of products, as AdCP's errors. */
    remarksOn(page: Listing[]): object[];
  }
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

/** What one part of the agent offers. */
export interface Feature {
  tools: Tool[];
  jobs?: JobKind[];
  /** Merged, deeply, into the answer of get_adcp_capabilities. */
  capabilities?(agent: Agent, buyer: Buyer): Body | Promise<Body>;
}

/** How long a write is answered again for its idempotency key. */
export const REPLAY_SECONDS = 86_400;
