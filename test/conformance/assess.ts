import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { comply } from '@adcp/sdk/testing';
import type { ComplianceResult, ComplyOptions, StoryboardRunOptions } from '@adcp/sdk/testing';
import { parse } from 'yaml';
import { STORYBOARDS } from './tenant.ts';

export interface Suite {
  version: string;
  protocol: 'mcp' | 'a2a';
}

export interface Score {
  passed: number;
  /** Each with its reason. */
  failed: string[];
  skipped: string[];
}

type Failure = NonNullable<ComplianceResult['failures']>[number];

function reasonOf({ step_id: step, task, error, adcp_error: refusal, validation }: Failure) {
  const { description, json_pointer: at, expected, actual } = validation ?? {};
  const check = validation && `${description} ${JSON.stringify({ at, expected, actual })}`;
  const reasons = [error, refusal && `${refusal.code}: ${refusal.message}`, check].filter(Boolean);
  return `${step} (${task}): ${reasons.map((reason) => reason!.slice(0, 700)).join('\n      ')}`;
}

function scoresOf({ tracks, failures = [] }: ComplianceResult) {
  const scores = new Map<string, Score>();
  const scoreOf = (id: string) =>
    scores.get(id) ?? scores.set(id, { passed: 0, failed: [], skipped: [] }).get(id)!;
  for (const { scenario, steps = [] } of tracks.flatMap(({ scenarios }) => scenarios)) {
    const score = scoreOf(scenario.replace(/\/[^/]*$/, ''));
    for (const { step, passed, skipped, skip_reason: reason, warnings } of steps) {
      if (skipped) score.skipped.push(`${step}: ${reason}: ${warnings?.[0]?.slice(0, 300)}`);
      else if (passed) score.passed += 1;
    }
  }
  for (const failure of failures) scoreOf(failure.storyboard_id).failed.push(reasonOf(failure));
  return scores;
}

/** Runs the official runner, as `adcp storyboard run` does, and scores each storyboard. */
export async function assess(
  url: string,
  token: string,
  { version, protocol }: Suite,
  options: ComplyOptions & Pick<StoryboardRunOptions, 'request_signing'>,
) {
  const result = await comply(`${url}/${protocol}`, {
    protocol,
    version,
    auth: { type: 'bearer', token },
    allow_http: true,
    test_kit: parse(readFileSync(join(STORYBOARDS, version, 'test-kits/acme-outdoor.yaml'), 'utf8')),
    webhook_receiver: { mode: 'loopback_mock' },
    contracts: ['webhook_receiver_runner'],
    ...options,
  });
  // The runner scores an agent that it cannot reach as having failed nothing.
  if (result.completeness !== 'complete' || ['unreachable', 'auth_required'].includes(result.overall_status))
    throw new Error(`The runner did not finish: ${result.summary.headline}`);
  return { scores: scoresOf(result), result };
}
