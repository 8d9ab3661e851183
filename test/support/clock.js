// Loaded into a server with --import. It sets the clock ahead by the milliseconds in a file.
import { readFileSync } from 'node:fs';

const now = Date.now;
Date.now = () => now() + Number(readFileSync(process.env.CLOCK_FILE, 'utf8'));
