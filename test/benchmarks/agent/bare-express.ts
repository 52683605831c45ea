// The yardstick: express 5 parses the request and returns fixed bytes, read from the file that it is given.
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import express from 'express';

const body = readFileSync(process.argv[2]!);
const server = express()
  .post('/mcp', express.json(), (_, response) => void response.type('json').end(body))
  .listen(0, '127.0.0.1', () => console.log((server.address() as AddressInfo).port));
