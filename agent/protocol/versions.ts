import { AdcpError } from '../errors.ts';
import type { AdcpVersion } from '../sales/tasks/task.ts';
import type { Body } from '../tools/tool.ts';

export const MAJOR_VERSION = 3;
export const VERSIONS: AdcpVersion[] = ['3.0', '3.1'];
export const DEFAULT_VERSION: AdcpVersion = '3.1';

const RELEASE = /^(\d{1,9})\.(\d{1,9})(-[\w.-]{1,32})?$/;

function unsupportedVersion(field: string, fault: string): AdcpError {
  return new AdcpError('VERSION_UNSUPPORTED', `${fault} This seller speaks AdCP ${VERSIONS.join(' and ')}.`, {
    field,
    suggestion: `Send adcp_version "${DEFAULT_VERSION}".`,
    details: { supported_versions: VERSIONS, supported_majors: [MAJOR_VERSION] },
  });
}

/** The release to serve: the buyer's, or the highest one below it in the same major. */
export function negotiateVersion({ adcp_version: pin, adcp_major_version: major }: Body): AdcpVersion {
  if (typeof major === 'number' && major !== MAJOR_VERSION)
    throw unsupportedVersion('adcp_major_version', `Major version ${major} is not supported.`);
  if (pin === undefined) return DEFAULT_VERSION;
  const parts = typeof pin === 'string' && RELEASE.exec(pin);
  if (!parts)
    throw new AdcpError(
      'INVALID_REQUEST',
      'adcp_version must be a release such as "3.1", without a patch number.',
      {
        field: 'adcp_version',
      },
    );
  // A pre-release is matched exactly, and none is served.
  if (Number(parts[1]) !== MAJOR_VERSION || parts[3])
    throw unsupportedVersion('adcp_version', `Version ${parts[0]} is not supported.`);
  return Number(parts[2]) === 0 ? '3.0' : DEFAULT_VERSION;
}

/** Clients from before AdCP 3 name no version and no `buying_mode`. The spec reads their brief as that mode. */
export function fillOlderDefaults(tool: string, request: Body): void {
  const unversioned = request.adcp_version === undefined && request.adcp_major_version === undefined;
  if (unversioned && tool === 'get_products' && request.brief) request.buying_mode ??= 'brief';
}
