import type { Settings } from '../settings.ts';
import { isBehind } from './members.ts';
import type { FleetMember } from './members.ts';
import type { RolloutState } from './state.ts';

type Policy = Settings['rollout'];
export type Target = Pick<RolloutState, 'image' | 'revision'>;

export const aims = (state: RolloutState, { image, revision }: Target): boolean =>
  state.image === image && state.revision === revision;

/** A rollout that has admitted no one. */
export function begin(target: Target, stableImage: string, now: number): RolloutState {
  const waveStartedAt = new Date(now).toISOString();
  return {
    ...target,
    stableImage,
    phase: 'Progressing',
    message: 'Starting.',
    waves: 0,
    waveStartedAt,
    wave: [],
    excused: [],
  };
}

function startWave(state: RolloutState, wave: string[], excused: string[], now: number): RolloutState {
  return {
    ...state,
    wave,
    excused: [...state.excused, ...excused],
    phase: 'Progressing',
    message: `Wave ${state.waves + 1} is moving.`,
    waves: state.waves + 1,
    waveStartedAt: new Date(now).toISOString(),
  };
}

/** Those that the abandoned rollout left failing go first: they have least to lose, and they test the cure. */
export function retarget(
  old: RolloutState,
  target: Target,
  members: FleetMember[],
  now: number,
): RolloutState {
  const state = begin(target, old.stableImage, now);
  const casualties = members.filter(
    (member) => old.wave.includes(member.key) && member.readySince === undefined && isBehind(member, state),
  );
  if (casualties.length === 0) return state;
  return startWave(
    state,
    casualties.map(({ key }) => key),
    [],
    now,
  );
}

/** Why a wave cannot pass, as things stand. */
function faultOf(member: FleetMember, state: RolloutState, policy: Policy, now: number): string | undefined {
  // Trouble with the previous image says nothing about this one.
  const trouble = member.pinned || member.attempting === state.image ? member.trouble : undefined;
  if (trouble) return `${member.key}: ${trouble}`;
  const behind = isBehind(member, state);
  if (!behind && member.readySince !== undefined) return undefined;
  // One that had arrived may be edited during a long soak or pause, and then gets the time afresh.
  const since = Math.max(Date.parse(state.waveStartedAt), behind ? 0 : (member.unreadySince ?? 0));
  return now > since + policy.deadlineSeconds * 1000
    ? `${member.key} was not Ready before the wave's deadline.`
    : undefined;
}

function nextWave(
  state: RolloutState,
  waiting: FleetMember[],
  vouched: boolean,
  size: number,
  now: number,
): RolloutState {
  const sorted = waiting.toSorted((a, b) => a.key.localeCompare(b.key));
  const first = (members: FleetMember[], count: number): string[] =>
    members.slice(0, count).map(({ key }) => key);
  const sound = sorted.filter(({ trouble }) => !trouble);
  // Tenants that are failing already go last, and are excused once a sound one runs the image.
  if (sound.length === 0 && vouched) return startWave(state, [], first(sorted, size), now);
  // One that keeps its image, as a pinned tenant does, says nothing about the new one.
  const witnesses = sound.filter(({ image, pinned }) => !pinned && image !== state.image);
  const candidates = [witnesses, sound].find(({ length }) => length > 0) ?? sorted;
  const canaries = candidates.filter(({ canary }) => canary);
  if (canaries.length > 0) return startWave(state, first(canaries, size), [], now);
  return startWave(state, first(candidates, state.waves === 0 ? 1 : size), [], now);
}

/** The rollout's next state, which is the same one while there is nothing to do but wait. */
export function advance(
  state: RolloutState,
  members: FleetMember[],
  policy: Policy,
  now: number,
): RolloutState {
  if (state.phase === 'Complete') return state;
  const wave = members.filter(({ key }) => state.wave.includes(key));
  const started = Date.parse(state.waveStartedAt);
  const fault = wave.map((member) => faultOf(member, state, policy, now)).find(Boolean);
  if (fault) return { ...state, phase: 'Halted', message: fault };

  const progressing = (doing: string): RolloutState => ({
    ...state,
    phase: 'Progressing',
    message: `Wave ${state.waves} is ${doing}.`,
  });
  if (wave.some((member) => member.readySince === undefined || isBehind(member, state)))
    return progressing('moving');
  const soakEnds =
    Math.max(started, ...wave.map(({ readySince = 0 }) => readySince)) + policy.soakSeconds * 1000;
  if (state.waves > 0 && now < soakEnds)
    return progressing(`soaking until ${new Date(soakEnds).toISOString()}`);

  const waiting = members.filter((member) => isBehind(member, state) && !state.excused.includes(member.key));
  if (waiting.length === 0)
    return {
      ...state,
      phase: 'Complete',
      message: 'Complete.',
      stableImage: state.image,
      wave: [],
      excused: [],
    };
  if (policy.paused) return { ...state, phase: 'Paused', message: 'rollout.paused is set in the chart.' };
  const vouched = members.some((member) => !member.pinned && member.readySince && !isBehind(member, state));
  return nextWave(state, waiting, vouched, policy.maxConcurrent, now);
}
