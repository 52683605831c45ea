import type { Agent } from '../agent.ts';
import { AdcpError } from '../model/errors.ts';
import type { Body } from '../model/json.ts';
import type { AdcpVersion } from '../model/task.ts';

export const MAJOR_VERSION = 3;
export const DEFAULT_VERSION: AdcpVersion = '3.1';

const RELEASE = /^(\d{1,9})\.(\d{1,9})(-[\w.-]{1,32})?$/;

export const supportedVersions = ({ config }: Agent): string[] => [
  '3.0',
  ...config.protocol.preReleases,
  '3.1',
];

function unsupportedVersion(agent: Agent, field: string, asked: string): AdcpError {
  const versions = supportedVersions(agent);
  return new AdcpError(
    'VERSION_UNSUPPORTED',
    `AdCP ${asked} is not supported. This seller speaks ${versions.join(', ')}.`,
    {
      field,
      suggestion: `Send adcp_version "${DEFAULT_VERSION}".`,
      details: { supported_versions: versions, supported_majors: [MAJOR_VERSION] },
    },
  );
}

/** The release to serve: the buyer's, or the highest one below it in the same major. */
export function negotiateVersion(
  agent: Agent,
  { adcp_version: pin, adcp_major_version: major }: Body,
): AdcpVersion {
  if (typeof major === 'number' && major !== MAJOR_VERSION)
    throw unsupportedVersion(agent, 'adcp_major_version', String(major));
  // AdCP 3.0 has no adcp_version, so the major alone is how its clients speak. Clients of 3.1 send both.
  if (pin === undefined) return major === undefined ? DEFAULT_VERSION : '3.0';
  const parts = typeof pin === 'string' && RELEASE.exec(pin);
  if (!parts)
    throw new AdcpError(
      'INVALID_REQUEST',
      'adcp_version must be a release such as "3.1", without a patch number.',
      { field: 'adcp_version' },
    );
  // The spec matches a pre-release exactly, and never downshifts it.
  if (Number(parts[1]) !== MAJOR_VERSION || (parts[3] && !supportedVersions(agent).includes(parts[0])))
    throw unsupportedVersion(agent, 'adcp_version', parts[0]);
  return Number(parts[2]) === 0 ? '3.0' : DEFAULT_VERSION;
}

/** Clients from before AdCP 3 name no version and no `buying_mode`. The spec reads their brief as that mode. */
export function fillOlderDefaults(tool: string, request: Body): void {
  const unversioned = request.adcp_version === undefined && request.adcp_major_version === undefined;
  if (unversioned && tool === 'get_products' && request.brief) request.buying_mode ??= 'brief';
}
