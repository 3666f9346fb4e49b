import { parentPort } from 'node:worker_threads';
import { type Desk, helpRoute } from '../physical/route/crew';

parentPort?.on('message', (desk: Desk) => helpRoute(desk));
