import { createHash } from 'node:crypto';
import type { Agent } from '../agent.ts';
import { entryOfFinding, SEVERITY } from '../model/finding.ts';
import type { Finding } from '../model/finding.ts';
import { transaction } from '../store/database.ts';
import { addTallies, closeWindows } from '../store/violations.ts';
import type { Tally } from '../store/violations.ts';
import { Deferred } from './deferred.ts';

const FLUSH_MS = 500;
/** For each type, in a window, on a replica. Further sources and objects are reported together. */
const MOST_REPORTED_APART = 5;
const MOST_LOGGED = 100;
const MOST_SOURCES = 1000;
const LONGEST_ID = 200;

const keyOf = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('base64url');

export function countViolation(agent: Agent, { type }: Finding): void {
  agent.metrics.violations.inc({ type, severity: SEVERITY[type] });
}

export function logViolation(agent: Agent, finding: Finding): void {
  agent.log.fatal({ violation: { ...finding, severity: SEVERITY[finding.type] } }, 'Security violation');
}

/** Reports each finding that opens its window. Resolves to those. */
export function reportFirsts(
  agent: Agent,
  tallies: Required<Tally>[],
  windowSeconds: number,
): Promise<Finding[]> {
  return transaction(agent.db, async (tx) => {
    const totals = await addTallies(tx, tallies, windowSeconds);
    const firsts = tallies
      .filter(({ count }, index) => totals[index] === count)
      .map(({ violation }) => violation);
    for (const finding of firsts) await agent.audit.record(tx, entryOfFinding(finding));
    return firsts;
  });
}

/** Ends the windows that are over, with one more report for each violation that recurred. */
export function reportTotals(agent: Agent): Promise<void> {
  return transaction(agent.db, async (tx) => {
    for (const { violation, count } of await closeWindows(tx)) {
      const recurred = violation && count > 1 && !violation.type.startsWith('unusual_');
      if (recurred) await agent.audit.record(tx, entryOfFinding(violation, count));
    }
  });
}

/** Counts violations in memory, and adds them to the windows that all replicas share. It never refuses a caller. */
export class ViolationCounter {
  private readonly agent: Agent;
  private readonly flush: Deferred;
  private readonly tallies = new Map<string, Required<Tally>>();
  private readonly failures = new Map<string, number>();
  private readonly seen = new Map<string, { keys: Set<string>; logged: number; until: number }>();

  constructor(agent: Agent) {
    this.agent = agent;
    const options = { delayMs: FLUSH_MS, log: agent.log, failure: 'Violations could not be written yet.' };
    this.flush = new Deferred(options, async () => {
      await this.writeFailures();
      await this.writeTallies();
    });
  }

  add(reported: Finding): void {
    const { type, source, principal } = reported;
    const object = reported.object && { ...reported.object, id: reported.object.id.slice(0, LONGEST_ID) };
    const finding = { ...reported, object };
    const seen = this.seenOf(type);
    countViolation(this.agent, finding);
    if (seen.logged++ < MOST_LOGGED) logViolation(this.agent, finding);

    const key = keyOf(type, source, principal?.id, object);
    if (seen.keys.size < MOST_REPORTED_APART) seen.keys.add(key);
    if (seen.keys.has(key)) this.tally({ key, count: 1, violation: finding });
    else {
      const summary = object ? 'several more objects' : 'from several more addresses';
      this.tally({ key: keyOf(type, principal?.id), count: 1, violation: { type, principal, summary } });
    }
    if (source && type.endsWith('_token')) this.countFailures(source, 1);
    this.flush.request();
  }

  stop(): Promise<void> {
    return this.flush.stop();
  }

  private seenOf(type: string): { keys: Set<string>; logged: number } {
    let seen = this.seen.get(type);
    if (!seen || seen.until < Date.now()) {
      const until = Date.now() + this.agent.config.audit.violations.windowSeconds * 1000;
      this.seen.set(type, (seen = { keys: new Set(), logged: 0, until }));
    }
    return seen;
  }

  private tally(tally: Required<Tally>): void {
    this.tallies.set(tally.key, { ...tally, count: tally.count + (this.tallies.get(tally.key)?.count ?? 0) });
  }

  private countFailures(source: string, count: number): void {
    const before = this.failures.get(source);
    if (before || this.failures.size < MOST_SOURCES) this.failures.set(source, (before ?? 0) + count);
  }

  private async writeFailures(): Promise<void> {
    const failures = [...this.failures];
    if (failures.length === 0) return;
    this.failures.clear();
    const { windowSeconds, failuresPerSource } = this.agent.config.audit.violations;
    const tallies = failures.map(([source, count]) => ({ key: keyOf('failures', source), count }));
    const totals = await addTallies(this.agent.db, tallies, windowSeconds).catch((error: unknown) => {
      for (const [source, count] of failures) this.countFailures(source, count);
      throw error;
    });
    for (const [index, [source, count]] of failures.entries()) {
      const total = totals[index] ?? 0;
      if (total >= failuresPerSource && total - count < failuresPerSource)
        this.add({ type: 'repeated_failures', source, summary: `${total} refused tokens` });
    }
  }

  private async writeTallies(): Promise<void> {
    const tallies = [...this.tallies.values()];
    if (tallies.length === 0) return;
    this.tallies.clear();
    await reportFirsts(this.agent, tallies, this.agent.config.audit.violations.windowSeconds).catch(
      (error: unknown) => {
        for (const tally of tallies) this.tally(tally);
        throw error;
      },
    );
  }
}
