// Prints the generator's verdict on the grammar on standard input, and the seconds that it took, without Node's start.
import { readFileSync } from 'node:fs';
import { generatorsVerdict } from './tools.mjs';

const text = readFileSync(0, 'utf8');
const started = performance.now();
console.log(generatorsVerdict(text), (performance.now() - started) / 1000);
