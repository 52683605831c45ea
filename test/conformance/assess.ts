import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { comply, listAllComplianceStoryboards } from '@adcp/sdk/testing';
import type { ComplianceResult, ComplyOptions, StoryboardRunOptions } from '@adcp/sdk/testing';
import { parse } from 'yaml';
import { STORYBOARDS } from './tenant.ts';

export interface Suite {
  version: string;
  protocol: 'mcp' | 'a2a';
}

export type RunnerOptions = ComplyOptions & Pick<StoryboardRunOptions, 'request_signing' | 'context'>;

export interface Score {
  passed: number;
  /** Each with its reason. */
  failed: string[];
  skipped: string[];
}

type Failure = NonNullable<ComplianceResult['failures']>[number];

function reasonOf({ step_id: step, task, error, validation }: Failure) {
  const { description, json_pointer: at, expected, actual } = validation ?? {};
  const check = validation && `${description} ${JSON.stringify({ at, expected, actual })}`;
  return `${step} (${task}): ${[error, check].flatMap((reason) => reason?.slice(0, 700) ?? []).join('\n      ')}`;
}

/** The runner does not count a step that fails in an optional phase: a seller may take another branch. */
function optionalSteps(version: string) {
  const ids = listAllComplianceStoryboards({ version }).flatMap(({ id, phases }) =>
    phases.filter(({ optional }) => optional).flatMap(({ steps }) => steps.map((step) => `${id}/${step.id}`)),
  );
  return new Set(ids);
}

function scoresOf({ tracks, failures = [], summary }: ComplianceResult, version: string) {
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
  const optional = failures.length > 0 ? optionalSteps(version) : new Set();
  const counted = failures.filter(
    ({ storyboard_id, step_id }) => !optional.has(`${storyboard_id}/${step_id}`),
  );
  const all = counted.length < summary.steps_failed! ? failures : counted;
  for (const failure of failures) {
    const { failed, skipped } = scoreOf(failure.storyboard_id);
    if (all.includes(failure)) failed.push(reasonOf(failure));
    else skipped.push(`optional, and not met: ${reasonOf(failure)}`);
  }
  const passed = [...scores.values()].reduce((sum, score) => sum + score.passed, 0);
  if (all.length < summary.steps_failed! || passed > summary.steps_passed!)
    throw new Error(
      `The runner counts ${summary.steps_passed} passed and ${summary.steps_failed} failed, but its steps say ${passed} and ${all.length}.`,
    );
  return scores;
}

/** Runs the official runner, as `adcp storyboard run` does, and scores each storyboard. */
export async function assess(
  url: string,
  token: string,
  { version, protocol }: Suite,
  options: RunnerOptions,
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
  return { scores: scoresOf(result, version), result };
}
