export const ADMIN_TOKEN = 'test-admin-token';
export const tokenOf = (advertiser: string) => `test-token-of-${advertiser}`;
