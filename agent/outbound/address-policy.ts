import ipaddr from 'ipaddr.js';

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR('2000::/3');

/** Tests an address against CIDR ranges. An IPv4 address counts as itself when it is written as IPv6. */
export function inRanges(cidrs: string[]): (address: string) => boolean {
  const ranges = cidrs.map((cidr) => ipaddr.parseCIDR(cidr));
  return (address) => {
    if (ranges.length === 0 || !ipaddr.isValid(address)) return false;
    const parsed = ipaddr.process(address);
    return ranges.some(([start, bits]) => start.kind() === parsed.kind() && parsed.match(start, bits));
  };
}

function isPublic(address: string): boolean {
  const parsed = ipaddr.process(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_UNICAST));
}

/** Why an address may not be reached, or nothing when it may. */
export type AddressPolicy = (address: string, secure: boolean) => string | undefined;

export function addressPolicy(allowedCIDRs: string[] | undefined): AddressPolicy {
  const isAllowed = allowedCIDRs ? inRanges(allowedCIDRs) : isPublic;
  return (address, secure) => {
    if (!isAllowed(address))
      return allowedCIDRs ? 'is outside the ranges that this seller allows' : 'must be on a public address';
    return !secure && isPublic(address) ? 'must use HTTPS' : undefined;
  };
}
