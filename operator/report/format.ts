import type { FleetReport } from './read.ts';

/** A message may quote what a tenant's pod wrote, which must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');

function table(rows: string[][]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const line = (row: string[]): string =>
    row.map((cell, column) => printable(cell).padEnd(widths[column] ?? 0)).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}

function formatRollout({
  image,
  phase,
  message,
  tenants,
  wave,
  waves,
  installationId,
}: FleetReport['rollouts'][number]): string {
  const counts = Object.entries(tenants).map(([place, count]) => `${count} ${place}`);
  return table([
    ['Image:', image],
    ['Rollout:', phase === 'Complete' ? phase : `${phase}. ${message}`],
    ['Tenants:', counts.join(', ')],
    ...(wave.length > 0 ? [[`Wave ${waves}:`, wave.join(', ')]] : []),
    ...(installationId ? [['Installation:', installationId]] : []),
  ]);
}

export function formatFleet({ tenants, rollouts }: FleetReport): string {
  const rows = tenants.map(
    ({ namespace, name, reason, serving, image = '-', schemaVersion = '-', upgrade = '-' }) => [
      `${namespace}/${name}`,
      reason,
      serving ? 'yes' : 'no',
      image,
      schemaVersion,
      upgrade,
    ],
  );
  const problems = tenants
    .filter(({ ready }) => !ready)
    .map(({ namespace, name, message }) => `${namespace}/${name}: ${printable(message)}`);
  return [
    ...rollouts.map(formatRollout),
    rows.length > 0
      ? table([['TENANT', 'STATUS', 'SERVING', 'IMAGE', 'SCHEMA', 'UPGRADE'], ...rows])
      : 'No tenants.',
    problems.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}
