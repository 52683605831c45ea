import { InvalidArgumentError, Option } from 'commander';
import { UsageError } from './errors.ts';

export function parsePort(value: string): number {
  if (!/^\d+$/.test(value) || Number(value) > 65_535)
    throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  return Number(value);
}

export const databaseUrlOption = (): Option =>
  new Option('--database-url <url>', "the tenant's PostgreSQL database").env('DATABASE_URL');

export function requireDatabaseUrl({ databaseUrl }: { databaseUrl?: string }): string {
  if (!databaseUrl?.trim()) throw new UsageError('Name the database with --database-url or DATABASE_URL.');
  return databaseUrl.trim();
}
