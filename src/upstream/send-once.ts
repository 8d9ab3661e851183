import type { Deadline } from '../base/deadline.js';
import { type Received, stopped, type TlsOptions, type Wire } from './wire.js';

let transport: Promise<typeof import('./transport.js')> | undefined;

/** Sends one request. got is loaded at the first, which keeps it out of start-up. */
export async function sendOnce(wire: Wire, deadline: Deadline, mostBytes: number, tls: TlsOptions): Promise<Received> {
  transport ??= import('./transport.js');
  const { transmit } = await transport;
  if (deadline.isOver) throw stopped(deadline);
  return transmit(wire, deadline.signal, mostBytes, tls);
}
