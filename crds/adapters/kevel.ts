import { z } from 'zod';

export const kevelConnection = z.strictObject({});

export const kevelProduct = z.strictObject({});
